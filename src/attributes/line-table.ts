import type { ByteString } from '../base/bytes.js';

const NUMBER = 0;
const START = 1;
const HEAD_END = 2;
const END = 3;
const COLUMNS = 4;
const NO_CELLS = new Int32Array(0);

/** Some lines of a file as offsets into its content, in 16 bytes each. */
export class LineTable {
  length = 0;
  private cells = NO_CELLS;

  constructor(private readonly content: ByteString) {}

  get bytes(): number {
    return 4 * this.cells.length;
  }

  /** `headEnd` is where the first field ends and the words begin. */
  add(number: number, start: number, headEnd: number, end: number): void {
    const at = this.length++ * COLUMNS;
    if (at === this.cells.length) this.grow();
    const { cells } = this;
    cells[at + NUMBER] = number;
    cells[at + START] = start;
    cells[at + HEAD_END] = headEnd;
    cells[at + END] = end;
  }

  number(row: number): number {
    return this.cells[row * COLUMNS + NUMBER];
  }

  text(row: number): ByteString {
    return this.slice(row, START, END);
  }

  /** As it is written, with any blanks before it. */
  head(row: number): ByteString {
    return this.slice(row, START, HEAD_END);
  }

  words(row: number): ByteString {
    return this.slice(row, HEAD_END, END);
  }

  private grow(): void {
    const larger = new Int32Array(Math.max(16, this.cells.length * 2));
    larger.set(this.cells);
    this.cells = larger;
  }

  private slice(row: number, from: number, to: number): ByteString {
    return this.content.slice(this.cells[row * COLUMNS + from], this.cells[row * COLUMNS + to]);
  }
}
