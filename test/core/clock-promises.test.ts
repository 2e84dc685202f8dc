import { replay } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { range } from "../support/numbers";
import { column, desk, logOf, shift, WEEKDAYS } from "../support/rosters";

describe("promises by the clock", () => {
  it("makes a cut-off's later orders due on the next working day", async () => {
    const log = await logOf(["2026-03-05 14:00", "2026-03-05 14:01", "2026-03-07 09:00"]);
    const roster = [...WEEKDAYS, { days: "2026-03-06", pickers: 0 }];
    const due = (cutoff) =>
      column(replay(desk(5), log, { roster, cutoff }), "due").map((at) => at.slice(8, 16));
    expect(due("14:00=17:00")).toEqual(["05 17:00", "09 17:00", "09 17:00"]);
    expect(due("14:00=15:00,22:00=06:00")).toEqual(["05 15:00", "06 06:00", "09 15:00"]);
    expect(() => due("14:00")).toThrow(/cutoff is "14:00". Write it like/);
  });

  it("gives a cut-off in the small hours to the night on which its shift began", async () => {
    const log = await logOf(["2026-03-06 23:00", "2026-03-07 01:00", "2026-03-07 12:00"]);
    const roster = [shift("Mon-Fri", "22:00", "06:00")];
    expect(column(replay(desk(5), log, { roster, cutoff: "02:00=06:00" }), "due")).toEqual(
      ["07", "07", "10"].map((day) => `2026-03-${day} 06:00:00`),
    );
  });

  it("lets an express order pass the line, and judges each class by its own promise", async () => {
    const rows = [
      ...range(8).map(() => "2026-03-02 09:00,standard,16:00"),
      "2026-03-02 09:01,express,09:15",
    ];
    const model = {
      ...desk(5),
      priorities: ["express", "standard"],
      batches: ["express", "standard"].map((name) => ({
        probability: 0.5,
        counts: [1],
        class: name,
      })),
    };
    const log = await logOf(rows, { class: "Class", due: "Due" }, ",Class,Due");
    const urgent = replay(model, log, { roster: WEEKDAYS });
    expect([urgent.classes[0].sojourn.mean, urgent.onTime.share]).toEqual([9, 1]);
    expect(replay(desk(5), log).onTime.classes).toEqual([
      { name: "standard", orders: 8, share: 1 },
      { name: "express", orders: 1, share: 0 },
    ]);
    const undue = await logOf(rows, { class: "Class" }, ",Class,Due");
    const promises = { express: { target: 9 }, standard: { cutoff: "09:00=09:25" } };
    const { classes } = replay(model, undue, { roster: WEEKDAYS, promises }).onTime;
    expect(classes.map(({ share }) => share)).toEqual([1, 0.5]);
    expect(() => replay(model, undue, { promises: { express: { target: 9 } } })).toThrow(
      /none for "standard"/,
    );
    expect(() => replay(model, undue, { promises: { expres: {} } })).toThrow(
      /Did you mean "express"/,
    );
  });

  it("reads due dates, and names the lines of those that cannot be kept or read", async () => {
    const dues = ["2026-03-02", "2026-03-02 08:00", "soon", ""];
    const log = await logOf(
      dues.map((due) => `2026-03-02 09:00,${due}`),
      { due: "Due" },
      ",Due",
    );
    const result = replay(desk(5), log, { roster: WEEKDAYS });
    expect(column(result, "due")).toEqual([
      "2026-03-03 00:00:00",
      "2026-03-02 08:00:00",
      null,
      null,
    ]);
    expect(result.warnings.join()).toMatch(
      /cannot be read: line 4[^]*before its order was placed: line 3[^]*2 orders have no due time/,
    );
    expect(column(replay(desk(5), log, { target: 16 }), "late")).toEqual([
      false,
      true,
      false,
      true,
    ]);
  });
});
