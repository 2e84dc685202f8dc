import { readRoster, replay } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { total } from "../support/numbers";
import { desk, logOf } from "../support/rosters";

describe("a roster's table", () => {
  const HEAD = "Days,Start,End,Pickers,Breaks\n";
  const crewOf = async (text, options) =>
    replay(desk(1), await logOf(["2026-03-02 09:00", "2026-03-08 09:00"]), {
      roster: await readRoster(text, options),
    }).timeline.map(({ crew }) => crew);

  it.each([
    "Rota for March\n\nDAY;From;To;Staff;Break times\nMonday to Friday;8;4:30 pm;2,0;12.00 – 12.30\n04.03.2026;closed;;;\nTotal;;;2;",
    `${HEAD}"Mo, Di & Wed-Fri",0800,16h30,2,12-12:30\nWed 4 March 2026,-,-,0,none`,
    `${HEAD}weekdays,0.333333333,1899-12-30 16:30:00,2,12:00-12:15 12:15-12:30\n46085,,,0,`,
    `${HEAD}Mon-Fri,08:00,12:00,2\nMon-Fri,12:30,16:30,1\nMon-Fri,12:30,16:30,1\n2026/03/04 - 2026/03/04,,,0`,
  ])("is read as people type it: %j", async (text) => {
    const plain = await crewOf(`${HEAD}Mon-Fri,08:00,16:30,2,12:00-12:30\n2026-03-04,,,0,`);
    expect(total(plain)).toBe(4 * 16 + 2);
    expect(await crewOf(text, { dateOrder: "day-first" })).toEqual(plain);
  });

  it.each([
    [
      "Mon-Fri,08:00,16:00,2,17:00-17:30",
      /line 2: Breaks is "17:00-17:30", which is not within its shift/,
    ],
    ["Mon-Fri,08:00,16:00,2,30", /line 2: Breaks is "30". Write when/],
    ["Mon-Fry,08:00,16:00,2,", /line 2: Days is "Mon-Fry"/],
    ["2026-02-30,08:00,16:00,2,", /line 2: Days is "2026-02-30"/],
    ["Mon,08:00,,2,", /line 2: End is missing/],
    ["Mon,08:00,25:00,2,", /line 2: End is "25:00"/],
    ["Mon,08:00,16:00,1.5,", /line 2: Pickers is 1.5/],
    ["Mon,08:00,16:00,,", /line 2: Pickers is ""/],
    ["Sat,Sun,08:00,16:00,1,12-13", /line 2 has more cells/],
    ["Mon-Sun,08:00,16:00,0,", /nobody on duty on any day: see line 2/],
    ["03/04/2026,08:00,16:00,1,", /line 2 has "03\/04\/2026".*dateOrder/],
    ["2026-03-02..2026-03-06,8,16,1,\n2026-03-04,,,0,", /closes 2026-03-04 at line 3.*at line 2/],
  ])("names the line of %j", (rows, message) =>
    expect(readRoster(HEAD + rows)).rejects.toThrow(message),
  );

  it("warns of ranges of dates that overlap, and of 8 to 4", async () => {
    const roster = await readRoster(
      `${HEAD}2026-03-02 to 2026-03-04,8,16,1,\n2026-03-04 to 2026-03-06,8,4,1,`,
    );
    const { warnings } = replay(desk(1), await logOf(["2026-03-02 09:00"]), { roster });
    expect(warnings.join()).toMatch(
      /overlap on 1 day.*line 2 and line 3[^]*more than 16 hours.*line 3/,
    );
  });
});
