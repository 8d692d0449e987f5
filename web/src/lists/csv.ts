export type CsvValue = string | number | boolean | null | undefined;

const monthName = /^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\s\-/.,]*\d/i;

/** Whether a spreadsheet would leave text alone, rather than read a formula, number, date or truth value. */
function staysText(text: string): boolean {
  return text === "" || (/^\p{L}/u.test(text) && !/^(true|false)\s*$/i.test(text) && !monthName.test(text));
}

function cell(value: CsvValue): string {
  if (typeof value !== "string") return String(value ?? "");
  // Some locales split at semicolons whatever the quotes say, which would start a new cell mid-name.
  const unsplittable = value.replace(/([;\t\r\n])(?=[\s"]*[=+\-@])/g, "$1'");
  return `"${staysText(value) ? "" : "'"}${unsplittable.replaceAll('"', '""')}"`;
}

/** RFC 4180, after a byte order mark, without which spreadsheets guess the encoding. */
export function toCsv(rows: CsvValue[][]): string {
  return "\uFEFF" + rows.map((row) => row.map(cell).join(",") + "\r\n").join("");
}
