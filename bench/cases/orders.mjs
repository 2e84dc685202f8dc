import { randomLcg } from "d3-random";
import { appendFileSync, createReadStream, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fitOrders } from "sojourn/core";
import { agree, duration, peakMegabytes, race, report } from "../measure.mjs";
import { range } from "../models.mjs";

const folder = mkdtempSync(join(tmpdir(), "sojourn-orders-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** Writes a file with long order numbers, timestamps, products and quoted text. Gives its reader. */
function reader(lines) {
  const [path, random] = [join(folder, `${lines}.csv`), randomLcg(5)];
  writeFileSync(path, "Order,Placed,Product,Aisle,Quantity,Remark\n");
  let order = 0;
  for (let written = 0; written < lines; written += 10_000) {
    const rows = range(10_000).map(() => {
      order += Number(random() < 0.7);
      const product = Math.floor(5000 * random() ** 2);
      return `ORDER-2026-${1e8 + order},${new Date(1.8e12 + order * 30_000).toISOString()},P${product},A${product % 11},${random() < 0.9 ? 1 : 2},"fragile, keep dry"\n`;
    });
    appendFileSync(path, rows.join(""));
  }
  const options = {
    order: "Order",
    queue: "Aisle",
    product: "Product",
    quantity: "Quantity",
    time: "Placed",
    service: 10,
    switchover: 20,
  };
  return async () => agree((await fitOrders(createReadStream(path), options)).lines, lines, 0);
}

const [large, small] = [reader(1_000_000), reader(100_000)];
await large();
report("Peak memory for 1,000,000 order lines", peakMegabytes(), {
  unit: " MB",
  atMost: 500,
  detail: "with timestamps and 5,000 products",
});
const [slow, fast] = await race([large, small], { rounds: 5, warmups: 0 });
report("1,000,000 order lines against 100,000", slow / fast, {
  atMost: 12,
  detail: `${duration(slow)} against ${duration(fast)}`,
});
