import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import { asCheckAttrError } from '../../base/errors.js';
import { findingsOf } from '../../lint/report/report.js';
import { explainInput, type Input, lintInput, nestedFileOf } from '../answers.js';
import { Editor } from './editor.js';
import { element, notice, renderPath, renderReport } from './render.js';

const TEXT_FIELDS = ['rules', 'directory', 'nested', 'paths'] as const;
/** Browsers limit how often a page may change its address. */
const PAUSE_MILLISECONDS = 150;

const [form] = document.forms;
const field = <Kind = HTMLInputElement>(name: keyof Input): Kind => form.elements.namedItem(name) as Kind;
const show = (id: string, parts: HTMLElement[]): void =>
  document.getElementById(id)?.replaceChildren(element('div', parts));
const editors = { top: new Editor(field('rules')), nested: new Editor(field('nested')) };

function readForm(): Input {
  const [rules, directory, nested, paths] = TEXT_FIELDS.map((name) => field(name).value);
  return { rules, directory, nested, paths, ignoreCase: field('ignoreCase').checked };
}

/** A browser sends no fragment to a server, so the rules stay between those who have the link. */
function saveInAddress(input: Input): void {
  const saved = new URLSearchParams(TEXT_FIELDS.map((name) => [name, input[name]]));
  if (input.ignoreCase) saved.set('ignoreCase', '1');
  history.replaceState(null, '', `#${saved}`);
}

function loadFromAddress(): void {
  const saved = new URLSearchParams(location.hash.slice(1));
  if (!TEXT_FIELDS.some((name) => saved.has(name))) return;
  for (const name of TEXT_FIELDS) field(name).value = saved.get(name) ?? '';
  field('ignoreCase').checked = saved.has('ignoreCase');
}

let latest: Input | undefined;

async function update(): Promise<void> {
  const input = readForm();
  latest = input;
  try {
    const [answers, report] = await Promise.all([explainInput(input), lintInput(input)]);
    if (latest !== input) return;
    show('answers', answers.map(renderPath));
    show('findings', renderReport(report));
    const findingsIn = (file: string) => findingsOf(report).filter((finding) => finding.file === file);
    editors.top.refresh(findingsIn(ATTRIBUTE_FILE));
    editors.nested.refresh(input.nested ? findingsIn(nestedFileOf(input)) : []);
  } catch (error) {
    if (latest !== input) return;
    show('answers', [notice(asCheckAttrError(error).message)]);
    show('findings', []);
  }
}

function numberLines(): void {
  for (const editor of Object.values(editors)) editor.refresh();
}

function start(): void {
  loadFromAddress();
  numberLines();
  update();
}

let pause: ReturnType<typeof setTimeout> | undefined;
form.addEventListener('input', () => {
  numberLines();
  clearTimeout(pause);
  pause = setTimeout(() => {
    update();
    saveInAddress(readForm());
  }, PAUSE_MILLISECONDS);
});
form.addEventListener('submit', (event) => event.preventDefault());
document.addEventListener('click', ({ target }) => {
  const { file, line } = target instanceof HTMLElement ? target.dataset : ({} as DOMStringMap);
  if (line) (file === ATTRIBUTE_FILE ? editors.top : editors.nested).select(Number(line));
});
window.addEventListener('hashchange', start);
start();
