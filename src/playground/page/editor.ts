import type { Finding } from '../../lint/findings.js';
import { element } from './render.js';

const [FEWEST_ROWS, MOST_ROWS] = [3, 20];

/** A text area with line numbers beside it. */
export class Editor {
  private readonly gutter = element('div.gutter');

  constructor(private readonly area: HTMLTextAreaElement) {
    this.gutter.ariaHidden = 'true';
    area.before(this.gutter);
    area.addEventListener('scroll', () => this.follow());
  }

  /** Numbers the lines, and colours those that have a finding. */
  refresh(findings: readonly Finding[] = []): void {
    const lines = this.area.value.split('\n');
    this.area.rows = Math.min(MOST_ROWS, Math.max(FEWEST_ROWS, lines.length + 1));
    const numbers = lines.map((_, i) => element('div', String(i + 1)));
    for (const { line, severity } of findings) if (line) numbers[line - 1]?.classList.add(severity);
    this.gutter.replaceChildren(element('div', numbers));
    this.follow();
  }

  select(number: number): void {
    const { area } = this;
    const lines = area.value.split('\n');
    const start = lines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
    area.focus();
    area.setSelectionRange(start, start + (lines[number - 1]?.length ?? 0));
    area.scrollTop = (area.scrollHeight * (number - 1)) / lines.length - area.clientHeight / 2;
  }

  private follow(): void {
    this.gutter.scrollTop = this.area.scrollTop;
  }
}
