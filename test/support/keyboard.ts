// The explorer, worked with no pointer.
import { expect } from "vitest";
import { field } from "./explorer";

const hasFocus = (control) => control.evaluate((node) => node === document.activeElement);

export function keyboardOf(page) {
  const keys = async (...all) => {
    for (const key of all) await page.keyboard.press(key);
  };
  const named = (role, name) =>
    page.locator(".sojourn-explorer").getByRole(role, { name, exact: true });

  /** Presses `key` until the control has the focus. */
  async function reach(control, key = "Tab") {
    for (let k = 0; k < 200 && !(await hasFocus(control)); k++) await keys(key);
    expect(await hasFocus(control), String(control)).toBe(true);
  }

  return {
    keys,
    named,
    reach,
    async press(name) {
      await reach(named("button", name));
      await keys("Enter");
    },
    async openTab(name) {
      const list = page
        .getByRole("tablist")
        .filter({ has: page.getByRole("tab", { name, exact: true }) });
      await reach(list.locator("[tabindex='0']"));
      await reach(named("tab", name), "ArrowRight");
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
      const steps = index - (await menu.evaluate(({ selectedIndex }) => selectedIndex));
      await keys(...Array(Math.abs(steps)).fill(steps > 0 ? "ArrowDown" : "ArrowUp"));
    },
  };
}
