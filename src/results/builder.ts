import type { ColumnNeed } from './metrics.js';
import { type Cell, emptyTable, roundCell, type Row, type Table, type TableName, type TableRows } from './table.js';

/** Gathers points' rows into the result tables. */
export class TableBuilder {
  private readonly tables = new Map<TableName, { columns: string[]; rows: Row[]; blank: Record<string, Cell> }>();

  constructor(
    private readonly swept: readonly string[],
    private readonly has?: (need: ColumnNeed) => boolean,
  ) {}

  /** `labels` are the leading columns, which all of a point's rows share. */
  add(labels: Row, rows: TableRows): void {
    for (const [name, values] of Object.entries(rows) as [TableName, readonly Row[]][]) {
      const table = this.table(name);
      for (const own of values) {
        // Copies of one object share its layout, and take a fifth of the memory of rows built key by key.
        const row = { ...table.blank };
        for (const column of table.columns) row[column] = column in labels ? labels[column] : roundCell(own[column]);
        table.rows.push(row);
      }
    }
  }

  /** `results`, and each other table that was given rows, if only none. */
  build(): { readonly results: Table } & Partial<Record<TableName, Table>> {
    const plain = ({ columns, rows }: Table): Table => ({ columns, rows });
    const results = plain(this.table('results'));
    return { ...Object.fromEntries([...this.tables].map(([name, table]) => [name, plain(table)])), results };
  }

  private table(name: TableName): { columns: string[]; rows: Row[]; blank: Record<string, Cell> } {
    let table = this.tables.get(name);
    if (table === undefined) {
      const empty = emptyTable(name, this.swept, this.has);
      table = { ...empty, blank: Object.fromEntries(empty.columns.map((column) => [column, null])) };
      this.tables.set(name, table);
    }
    return table;
  }
}
