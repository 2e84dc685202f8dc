import { counted } from "@sojourn/core/internal";
import { isBlank, type Row } from "../tables/row";
import { readTable, namingFile } from "../tables/read-table";
import { unpadded } from "./cells";
import { keyNames, keyOf, namesIn, tidyKey } from "./columns";
import { Header, headerScorer, likeliestNames } from "./header";
import type { LineStore } from "./line-store";
import type { AnyOrderOptions } from "./options";

/** Takes the orders' times, and what else the lines lack, from a second table, with one row for each order. */
export function readHeaders(
  store: LineStore,
  options: AnyOrderOptions,
  warnings: string[],
): Promise<void> {
  const { headers, headersOrder: key = options.order, headersSheet: sheet, encoding } = options;
  const times = namesIn(options.time);
  const choices = keyNames(key).map((names) => [...names, ...times]);
  const { orders, timestamps, classes, files } = store;
  // Among several files, a line of this table must be told from theirs.
  const isNamed = files.names.length > 1;
  if (isNamed) files.begin("the headers");
  let loose: Map<string, number> | undefined;
  const orderOf = (name: string): number | undefined =>
    orders.find(name) ??
    (loose ??= new Map(orders.names.map((one, k) => [unpadded(one), k]))).get(unpadded(name));

  return namingFile("the headers", async () => {
    let read: ((row: Row) => void) | undefined;
    let unmatched = 0;
    const reading = {
      scorer: headerScorer(...choices),
      warnings,
      encoding,
      sheet,
      sheetOption: "headersSheet",
    };
    for await (const rows of readTable(headers!, reading)) {
      if (isNamed) files.numberOn(rows);
      let first = 0;
      if (!read) {
        const header = new Header(rows, likeliestNames(rows, choices));
        const { of } = keyOf(header, "headersOrder", key);
        const timeAt = header.locate(times.map((name) => ["time", name]));
        const noteTime = timestamps.reader(timeAt, rows);
        const [classAt] = header.locate([["class", classes.isRead ? undefined : options.class]]);
        const noteClass = classes.reader(classAt);
        const noteFollowUp = store.followUp.reader("headers", header, rows, options);
        const filter = store.filter.reader(header, "rest");
        if (filter.columns.length > 0) store.filter.admitted = new Set();
        first = header.positional ? 0 : header.index + 1;
        read = (row) => {
          if (filter.faultOf(row)) return;
          const order = orderOf(tidyKey(of(row)));
          if (order !== undefined && !header.overflows(row)) {
            store.filter.admitted?.add(order);
            noteTime(row, order);
            noteClass(row, order);
            noteFollowUp(row, order);
          } else if (!isBlank(row)) unmatched++;
        };
      }
      for (let k = first; k < rows.length; k++) read(rows[k]);
    }
    if (unmatched > 0) {
      warnings.push(
        `Left out ${counted(unmatched, "row")} of the headers that no order line belongs to.`,
      );
    }
  });
}
