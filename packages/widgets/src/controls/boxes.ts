import { checkWhole, quote, reject } from "@sojourn/core/internal";
import type { Snapshot } from "../protocol/mime";
import { createControl } from "./control";
import type { AnyWidget, Change, Live } from "./types";
import { type WidgetSpec, Synced } from "./widget";

export interface BoxProps {
  children: readonly AnyWidget[];
}

export interface TabsProps extends BoxProps {
  titles: readonly string[];
  selectedIndex: number;
}

function synced(child: unknown): Synced<object> {
  if (child instanceof Synced) return child;
  return reject(
    "children",
    `holds ${quote(child)}, which is not a widget. Put a figure in figureWidget(), and text in label().`,
  );
}

function combined(children: readonly AnyWidget[]): Snapshot {
  const snapshots = children.map((child) => synced(child).snapshot());
  const joined = (key: "caption" | "text" | "html", between: string): string =>
    snapshots.flatMap((snapshot) => snapshot[key] || []).join(between);
  const { figure, explorer } = snapshots.find((snapshot) => snapshot.figure) ?? {};
  return {
    caption: joined("caption", ", "),
    text: joined("text", "\n"),
    html: joined("html", ""),
    figure,
    explorer,
  };
}

function container<Props extends BoxProps>(
  name: string,
  defaults: Props,
  given: Partial<Props>,
  spec: Partial<WidgetSpec<Props>> = {},
): Live<Props> {
  const box = createControl(name, defaults, given, {
    snapshot: ({ children }) => combined(children),
    ...spec,
    toState(props) {
      if (!Array.isArray(props.children)) {
        reject("children", `is ${quote(props.children)}. Give a list of widgets.`);
      }
      return {
        children: props.children.map((child) => synced(child).reference),
        ...spec.toState?.(props),
      };
    },
  });
  const adopt = (children: readonly AnyWidget[], previous: readonly AnyWidget[] = []): void => {
    for (const child of previous) synced(child).parents.delete(synced(box));
    for (const child of children) synced(child).parents.add(synced(box));
  };
  adopt(box.children);
  box.observe("children", ({ value, previous }: Change<Props["children"]>) =>
    adopt(value, previous),
  );
  return box;
}

/**
 * Widgets side by side.
 * @param children - The widgets, from left to right.
 * @throws InputError if `children` is not a list of widgets.
 */
export function hbox(children: readonly AnyWidget[]): Live<BoxProps> {
  return container<BoxProps>("HBox", { children: [] }, { children });
}

/**
 * Widgets one above the other.
 * @param children - The widgets, from top to bottom.
 * @throws InputError if `children` is not a list of widgets.
 */
export function vbox(children: readonly AnyWidget[]): Live<BoxProps> {
  return container<BoxProps>("VBox", { children: [] }, { children });
}

/**
 * Widgets on tabs. The first tab is open at the start.
 * @param pages - Each tab's widget, keyed by its title.
 * @throws InputError if a page is not a widget.
 */
export function tabs(pages: Readonly<Record<string, AnyWidget>>): Live<TabsProps> {
  const given = { children: Object.values(pages), titles: Object.keys(pages) };
  return container<TabsProps>("Tab", { children: [], titles: [], selectedIndex: 0 }, given, {
    check: (props) => ({
      ...props,
      selectedIndex: Math.min(
        checkWhole("selectedIndex", props.selectedIndex, 0),
        Math.max(0, props.children.length - 1),
      ),
    }),
    toState: ({ titles, selectedIndex }) => ({ titles, selected_index: selectedIndex }),
    fromState: ({ selected_index: index }) =>
      typeof index === "number" ? { selectedIndex: index } : {},
    snapshot: ({ children, selectedIndex }) =>
      combined(children.slice(selectedIndex, selectedIndex + 1)),
  });
}
