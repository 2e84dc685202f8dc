import { strToU8, Zip, ZipDeflate } from "fflate";
import { fitOrders } from "sojourn/core";
import { agree, duration, peakMegabytes, report, timed } from "../measure.mjs";
import { range } from "../models.mjs";

const [ROWS, RUN] = [1_000_000, 10_000];
const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const rowOf = (k) => {
  const order = Math.floor(0.7 * k);
  return `<row>${text(`SO-${1e8 + order}`)}<c s="1"><v>${46_000 + order / 3000}</v></c>${text(`P${k % 5000}`)}${text(`A${(k % 5000) % 11}`)}</row>`;
};

const pieces = [];
const zip = new Zip((_, piece) => pieces.push(piece));
function addPart(name, texts) {
  const part = new ZipDeflate(name, { level: 1 });
  zip.add(part);
  for (const piece of texts) part.push(strToU8(piece));
  part.push(new Uint8Array(0), true);
}
function* sheet() {
  yield `<worksheet><sheetData><row>${["Order", "Placed", "Product", "Aisle"].map(text).join("")}</row>`;
  for (let k = 0; k < ROWS; k += RUN) {
    yield range(RUN)
      .map((j) => rowOf(k + j))
      .join("");
  }
  yield "</sheetData></worksheet>";
}
addPart("xl/workbook.xml", [
  '<workbook><sheets><sheet name="Lines" r:id="a"/></sheets></workbook>',
]);
addPart("xl/_rels/workbook.xml.rels", [
  '<Relationships><Relationship Id="a" Type="/worksheet" Target="a.xml"/></Relationships>',
]);
addPart("xl/styles.xml", ['<styleSheet><cellXfs><xf/><xf numFmtId="22"/></cellXfs></styleSheet>']);
addPart("xl/a.xml", sheet());
zip.end();

const options = {
  order: "Order",
  queue: "Aisle",
  product: "Product",
  time: "Placed",
  service: 1,
  switchover: 2,
};
const { result, ms } = await timed(() => fitOrders(Buffer.concat(pieces), options));
agree(result.lines, ROWS, 0);
report("Peak memory for a workbook of 1,000,000 rows", peakMegabytes(), {
  unit: " MB",
  atMost: 1000,
  detail: `in ${duration(ms)}`,
});
