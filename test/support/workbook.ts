import { utils, write } from "@e965/xlsx";
import { strToU8, zipSync } from "fflate";

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

function cellXml(value, row, column) {
  const at = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
  if (value instanceof Date) return `<c ${at} s="1"><v>${value.getTime() / 864e5 + 25_569}</v></c>`;
  return typeof value === "number"
    ? `<c ${at}><v>${value}</v></c>`
    : `<c ${at} t="inlineStr"><is><t>${value}</t></is></c>`;
}

/** An xlsx file with these sheets, each a list of rows. */
export function workbook(sheets) {
  const names = Object.keys(sheets);
  const files = {
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="s${k}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, k) => `<Relationship Id="s${k}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${k}.xml"/>`).join("")}<Relationship Id="t" Type="${RELATIONS}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet ${MAIN}><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
  };
  names.forEach((name, k) => {
    const rows = sheets[name].map((cells, r) =>
      cells.length > 0
        ? `<row r="${r + 1}">${cells.map((value, c) => cellXml(value, r, c)).join("")}</row>`
        : "",
    );
    files[`xl/worksheets/sheet${k}.xml`] =
      `<worksheet ${MAIN}><sheetData>${rows.join("")}</sheetData></worksheet>`;
  });
  return zipSync(
    Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)])),
  );
}

/**
 * A workbook of one sheet in any format that SheetJS writes, which shares no code with the readers
 * of xlsx, xlsb and ods. `more` is such as `{ "!merges": … }`.
 */
export function savedAs(bookType, rows, more = {}) {
  const cellOf = (value) =>
    value instanceof Date ? { t: "n", v: value / 864e5 + 25_569, z: "yyyy-mm-dd hh:mm:ss" } : value;
  // Its writer of ods takes a date only as a date.
  const cells = bookType === "ods" ? rows : rows.map((row) => row.map(cellOf));
  const sheet = Object.assign(utils.aoa_to_sheet(cells, { cellDates: true, UTC: true }), more);
  return write(utils.book_new(sheet, "Lines"), {
    type: "buffer",
    bookType,
    bookSST: true,
    cellStyles: true,
    compression: true,
  });
}
