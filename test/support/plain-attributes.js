import { parsePathPattern, pathMatcher } from '../../src/pattern/path-pattern.js';

const stateOf = (word) => {
  const [, sign, name, value] = /^(-?)([^=]*)(?:=(.*))?$/s.exec(word);
  return [name, value ?? sign === ''];
};

/**
 * The attributes of a path, worked out one rule at a time with the plain matcher. It stands in for git where git would
 * not finish, and knows no quoting, comments or `!`. `files` has the text for each directory of the path, from the top.
 */
export function plainAttributes(files, path) {
  const layers = files.map((text) => (text.match(/^[^!\n].*/gm) ?? []).map((line) => line.split(' ')));
  const macros = new Map(layers[0].map(([head, ...words]) => [head, words]));
  const attributes = new Map();
  const decide = (words) => {
    for (const [name, value] of words.toReversed().map(stateOf)) {
      if (attributes.has(name)) continue;
      attributes.set(name, value);
      if (value === true) decide(macros.get(`[attr]${name}`) ?? []);
    }
  };
  for (const [depth, lines] of [...layers.entries()].reverse()) {
    const rest = path.split('/').slice(depth).join('/');
    for (const [head, ...words] of lines.toReversed())
      if (!head.startsWith('[attr]') && pathMatcher(parsePathPattern(head), false)(rest)) decide(words);
  }
  return Object.fromEntries(attributes);
}
