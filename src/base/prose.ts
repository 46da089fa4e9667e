/** `1 path`, `4,000 paths`. */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Not `toLocaleString`, whose first use loads locale data. */
export const withCommas = (count: number): string => String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');

export function wrap(text: string, columns = Number.POSITIVE_INFINITY): string[] {
  const lines = [''];
  // What stands in backticks is there to be copied, so it is not broken.
  for (const word of text.match(/(?:`[^`]*`|\S)+/g) ?? []) {
    const last = lines.length - 1;
    if (lines[last] !== '' && lines[last].length + 1 + word.length > columns) lines.push(word);
    else lines[last] += (lines[last] && ' ') + word;
  }
  return lines;
}
