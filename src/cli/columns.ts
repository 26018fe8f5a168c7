const WIDEST = 60;

/** Rows as lines of aligned columns. One long cell does not widen its whole column. */
export function alignColumns(rows: readonly (readonly string[])[]): string {
  const width = (column: number): number =>
    rows.reduce((widest, row) => Math.max(widest, Math.min(WIDEST, row[column]?.length ?? 0)), 0);
  const widths = rows[0]?.map((_, column) => width(column)) ?? [];
  const line = (row: readonly string[]): string =>
    row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}
