// The explorer, worked with no pointer.
import { expect } from "vitest";
import { field, named } from "./explorer";

const hasFocus = (control) => control.evaluate((node) => node === document.activeElement);

export function keyboardOf(page) {
  const keys = async (...all) => {
    for (const key of all) await page.keyboard.press(key);
  };

  /** Presses `key` until the control has the focus. */
  async function reach(control, key = "Tab") {
    for (let k = 0; k < 200 && !(await hasFocus(control)); k++) await keys(key);
    expect(await hasFocus(control), String(control)).toBe(true);
  }

  return {
    keys,
    reach,
    async press(name) {
      await reach(named(page, name));
      await keys("Enter");
    },
    async openTab(name) {
      const list = page
        .getByRole("tablist")
        .filter({ has: page.getByRole("tab", { name, exact: true }) });
      await reach(list.locator("[tabindex='0']"));
      await reach(named(page, name, "tab"), "ArrowRight");
    },
    async fill(label, text) {
      await reach(field(page, label));
      await keys("Control+a");
      await page.keyboard.type(text);
    },
    async choose(label, option) {
      const menu = field(page, label);
      await reach(menu);
      const index = await menu.evaluate(
        ({ options }, wanted) =>
          [...options].findIndex(({ text, value }) => [text, value].includes(wanted)),
        option,
      );
      expect(index, `${option} in ${label}`).not.toBe(-1);
      const steps = index - (await menu.evaluate(({ selectedIndex }) => selectedIndex));
      await keys(...Array(Math.abs(steps)).fill(steps > 0 ? "ArrowDown" : "ArrowUp"));
    },
  };
}
