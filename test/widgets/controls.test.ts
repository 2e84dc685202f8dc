import { describe, expect, it } from "vitest";
import { ofType, useKernel } from "../support/kernel";
import { range } from "../support/numbers";
import { SLOW } from "../support/slow";

const kernel = useKernel(`
  import * as w from "sojourn/widgets";
  import { paperModel, solve } from "sojourn/core";
  const seen: unknown[] = [];
`);
const sent = ({ published }) => ofType(published, "comm_msg").map(({ data }) => data);
const errorShown = () => kernel.last("HTMLModel").value;

describe("the widget protocol", () => {
  it("opens a comm of version 2.1.0, echoes before callbacks, and closes", async () => {
    const { published } = await kernel.client.execute(
      "const s = w.slider({ value: 0.5 }); s.observe(({ value }) => { s.description = `at ${value}` });",
    );
    expect(published.find(({ header }) => header.msg_type === "comm_open").metadata).toEqual({
      version: "2.1.0",
    });
    const slider = kernel.last("FloatSliderModel");
    expect(sent(await kernel.update(slider, { value: 0.25 }))).toMatchObject([
      { method: "echo_update", state: { value: 0.25 } },
      { method: "update", state: { description: "at 0.25" } },
    ]);
    expect(sent(await kernel.send(slider, { method: "request_state" }))[0].state).toMatchObject({
      _view_name: "FloatSliderView",
      value: 0.25,
    });
    const listed = async (target_name) =>
      Object.keys((await kernel.client.request("comm_info_request", { target_name })).reply.comms);
    expect([await listed("jupyter.widget"), await listed("other")]).toEqual([[slider.id], []]);
    expect(sent(await kernel.update(slider, { value: 0.35000000000000003 })).at(-1).state).toEqual({
      description: "at 0.35",
    });
    await kernel.bundle("s.close()");
    expect([kernel.widgets.size, await listed()]).toEqual([0, []]);
  });

  it("closes a comm to an unknown target, and forgets one that the page closes", async () => {
    const { published } = await kernel.client.request("comm_open", {
      comm_id: "x",
      target_name: "unknown",
      data: {},
    });
    expect(ofType(published, "comm_close")).toMatchObject([{ comm_id: "x" }]);
    await kernel.bundle("const gone = w.label('a')");
    await kernel.client.request("comm_close", { comm_id: kernel.last("LabelModel").id });
    expect(sent(await kernel.client.execute("gone.value = 'b'"))).toEqual([]);
  });

  it("carries binary buffers both ways, and restores them after a reload", async () => {
    await kernel.bundle(
      "const picture = w.image({ value: Uint8Array.of(1, 2, 3) }); const upload = w.fileUpload();",
    );
    const data = {
      method: "update",
      state: { value: [{ name: "a.bin" }] },
      buffer_paths: [["value", 0, "content"]],
    };
    await kernel.send(kernel.last("FileUploadModel"), data, [Uint8Array.of(0, 255)]);
    expect(await kernel.value("[...upload.value[0].content]")).toEqual([0, 255]);

    await kernel.client.request("comm_open", {
      comm_id: "control",
      target_name: "jupyter.widget.control",
      data: {},
    });
    const {
      published: [{ content, buffers }],
    } = await kernel.send({ id: "control" }, { method: "request_states" });
    const { id } = kernel.last("ImageModel");
    expect(content.data.states[id]).toMatchObject({
      model_name: "ImageModel",
      model_module: "@jupyter-widgets/controls",
    });
    expect(content.data.buffer_paths[0]).toEqual([id, "state", "value"]);
    expect(buffers.map((buffer) => [...buffer])).toEqual([
      [1, 2, 3],
      [0, 255],
    ]);
  });

  it("delivers 30,000 updates in each direction", SLOW, async () => {
    const out = sent(
      await kernel.client.execute(
        "const n = w.intSlider({ max: 1e5 }); for (let k = 1; k <= 30000; k++) n.value = k;",
      ),
    );
    expect(out.map(({ state }) => state.value)).toEqual(range(30_000).map((k) => k + 1));
    await kernel.bundle(
      "let total = 0; n.observe(({ value }) => { total += value }); const sum = () => total;",
    );
    await Promise.all(
      range(30_000).map((value) => kernel.update(kernel.last("IntSliderModel"), { value })),
    );
    expect(await kernel.value("sum()")).toBe((30_000 * 29_999) / 2);
  });
});

it("gives each control a typed value that follows the page", async () => {
  await kernel.bundle(`
    const all = { log: w.logSlider({ min: 0.1, max: 1000 }), box: w.numberBox({ max: 5 }), text: w.textBox(), pick: w.dropdown({ options: { one: 1, two: 2 } }),
      row: w.toggleButtons({ options: ["a", "b"] }), tick: w.checkbox(), down: w.toggle() };
    const pages = w.tabs({ First: w.hbox([all.log, w.progress()]), Second: w.vbox([]) });
    w.button().onClick(() => seen.push("click"));
    w.figureWidget().onClick(({ x }) => seen.push(x));`);
  expect(kernel.last("FloatLogSliderModel")).toMatchObject({ min: -1, max: 3, value: 1 });
  const changes = {
    FloatLogSlider: { value: 10 },
    BoundedFloatText: { value: 9 },
    Text: { value: "hi" },
    Dropdown: { index: 1 },
    ToggleButtons: { index: 1 },
    Checkbox: { value: true },
    ToggleButton: { value: true },
    Tab: { selected_index: 1 },
  };
  for (const [name, state] of Object.entries(changes)) {
    await kernel.update(kernel.last(`${name}Model`), state);
  }
  await kernel.command(kernel.last("ButtonModel"), { event: "click" });
  await kernel.command(kernel.last("FigureModel"), { click: { x: 4, y: 2 } });
  expect(
    await kernel.value("[Object.values(all).map(({ value }) => value), pages.selectedIndex, seen]"),
  ).toEqual([[10, 5, "hi", 2, "b", true, true], 1, ["click", 4]]);
  expect(kernel.last("BoundedFloatTextModel").value).toBe(5);
  for (const wrong of ['all.row.value = "c"', 'all.log.value = "1"', "w.slider({ mx: 1 })"]) {
    expect((await kernel.client.execute(wrong)).reply.ename).toBe("TypeScriptError");
  }
  expect((await kernel.client.execute("w.slider({ min: 2, max: 1 })")).reply.evalue).toMatch(
    /^max is 1\./,
  );
});

it("shows a callback's error or interrupt in its widget, as text, and keeps working", async () => {
  await kernel.bundle(`
    const fragile = w.intSlider();
    fragile.observe(({ value }) => { if (value === 1) throw new Error("<b>one</b>"); if (value === 2) { console.log("spinning"); while (true); } seen.push(value); });
    w.vbox([fragile])`);
  const slider = kernel.last("IntSliderModel");
  await kernel.update(slider, { value: 1 });
  expect(errorShown()).toContain("Error: &#60;b&#62;one");
  kernel.interruptOn("spinning");
  await kernel.update(slider, { value: 2 });
  expect(errorShown()).toContain("Interrupted");
  await kernel.update(slider, { value: 3 });
  expect(errorShown()).not.toContain("sojourn-error");
  expect(await kernel.value("seen.at(-1)")).toBe(3);
});

describe("interact", () => {
  it("infers controls and their types, and shows itself once", async () => {
    const { published } = await kernel.client.execute(`
      w.interact({ load: [0.05, 0.99], n: [1, 9], letter: ["a", "b"], on: true, name: "x" },
        ({ load, n, letter, on, name }) => solve(paperModel(letter, load)).load * n * Number(on) * name.length)`);
    expect([
      ofType(published, "display_data").length,
      ofType(published, "execute_result").length,
    ]).toEqual([1, 0]);
    expect(kernel.last("FloatSliderModel")).toMatchObject({
      description: "load",
      min: 0.05,
      max: 0.99,
      step: 0.01,
      value: 0.52,
    });
    expect(kernel.last("OutputModel").outputs[0].data["text/plain"]).toBe("2.6");
    expect(
      (await kernel.client.execute("w.interact({ load: [0, 1] }, ({ load }) => load.length)")).reply
        .ename,
    ).toBe("TypeScriptError");
  });

  it("redraws its figure in place, keeps it beside an error, and ends a fast drag on the last value", async () => {
    await kernel.bundle(`
      const runs: number[] = [];
      w.interact({ load: [0.1, 1.5] }, ({ load }) => { runs.push(load); console.log("ran"); return w.plotQueues(solve(paperModel("b", load))); });`);
    const [slider, figure, area] = ["FloatSliderModel", "FigureModel", "OutputModel"].map(
      kernel.last,
    );
    await kernel.update(slider, { value: 1.2 });
    expect(area.outputs).toMatchObject([{ text: "ran\n" }, { ename: "InputError" }]);
    await Promise.all(range(401).map((k) => kernel.update(slider, { value: 0.2 + k / 1000 })));
    expect(kernel.last("FigureModel")).toBe(figure);
    expect(figure.data[0].y[0]).toBeCloseTo(5, 9);
    expect(area.outputs).toMatchObject([{ text: "ran\n" }]);
    expect(await kernel.value("runs.length")).toBeLessThan(300);
  });
});
