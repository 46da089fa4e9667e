import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { Pacer } from '../../src/base/pacer.js';
import { damageOf } from '../../src/lint/damage/damage.js';
import { findSoundVersions } from '../../src/lint/damage/history.js';
import { findingsIn } from '../support/lint.js';
import { openInProcess } from '../support/open.js';
import { Sandbox } from '../support/sandbox.js';

const PNG = '\x89PNG\r\n\x1a\n\0\0\n';
const LINEARIZED = '%PDF-1.6\r\n1 0 obj\r<</Linearized 1/L 078>>\rendobj\r\nxref\n\nstartxref\r\n50\r\n%%EOF\r\n';
const lost = (bytes) => bytes.replaceAll('\r\n', '\n');
const gained = (bytes) => bytes.replace(/\r?\n/g, '\r\n');
const without = (bytes, at) => bytes.slice(0, at) + bytes.slice(at + 1);

/** Bytes that do not compress, with a few LFs and `middle` among them. */
function noise(middle) {
  const block = (i) =>
    createHash('sha512')
      .update(`${i}`)
      .digest('latin1')
      .replace(/[\r\n]/g, '.');
  return `${block(1)}\n${block(2)}${middle}${block(3)}\n${block(4)}`;
}

function pdfOf(eol, data) {
  const stream = deflateSync(Buffer.from(data, 'latin1'), { level: 0 }).toString('latin1');
  const bodies = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    '<< /Type /Pages /Kids [] /Count 0 >>',
    `<< /Filter /FlateDecode /Length ${stream.length} >>${eol}stream${eol}${stream}${eol}endstream`,
    '(last)',
  ];
  let text = `%PDF-1.4${eol}`;
  const rows = bodies.map((body, i) => {
    const row = `${String(text.length).padStart(10, '0')} 00000 n${eol.padStart(2)}`;
    text += `${i + 1} 0 obj${eol}${body}${eol}endobj${eol}`;
    return row;
  });
  const table = `xref${eol}0 5${eol}0000000000 65535 f${eol.padStart(2)}${rows.join('')}`;
  return `${text}${table}trailer${eol}<< /Root 1 0 R >>${eol}startxref${eol}${text.length}${eol}%%EOF${eol}`;
}

describe('the structure of a file', () => {
  const box = new Sandbox(afterAll);
  const zipOf = (level, content) => {
    box.commit({ a: 'first\n', b: content, c: 'last\n' }).sh(`git archive -${level} -o ../a.zip HEAD:`);
    return box.read('../a.zip');
  };
  const damage = (bytes) => damageOf(bytes, new Budget());

  test.each([
    ['a PNG', () => PNG],
    ['a zip file of stored text', () => zipOf(0, 'a\r\nb\r\n')],
    ['a zip file of stored data', () => zipOf(0, noise('\r\n'))],
    ['a PDF with CRLF', () => pdfOf('\r\n', noise(''))],
    ['a linearized PDF', () => LINEARIZED],
    ['a PDF with LF', () => pdfOf('\n', noise('\r\n'))],
  ])('shows either conversion of %s', (_, make) => {
    const sound = make();
    expect([sound, lost(sound), gained(sound)].map(damage)).toEqual([undefined, 'to-lf', 'to-crlf']);
  });

  test.each([
    ['a zip file', () => zipOf(0, noise(''))],
    ['a deflated zip file', () => zipOf(9, noise('').repeat(3))],
    ['a PDF', () => pdfOf('\n', noise(''))],
  ])('shows none in %s that is cut short, or has lost or changed any one byte', (_, make) => {
    const sound = make();
    const breaks = [
      (at) => sound.slice(0, at),
      (at) => without(sound, at),
      (at) => `${sound.slice(0, at)}${String.fromCharCode(sound.charCodeAt(at) ^ 1)}${sound.slice(at + 1)}`,
    ];
    expect(breaks.map((broken) => [...sound].flatMap((_, at) => (damage(broken(at)) ? at : [])))).toEqual([[], [], []]);
  });
});

test('a damaged file is an error under any rule, and info where its name says so', async () => {
  const box = new Sandbox().commit({
    '.gitattributes': '* binary\n',
    'a.png': gained(PNG),
    'b.pdf': lost(pdfOf('\r\n', 'x')),
    'corrupt.png': lost(PNG),
    'sound.pdf': pdfOf('\n', 'x'),
  });
  expect((await findingsIn(box)).map(({ rule, severity, paths }) => [rule, severity, paths])).toEqual([
    ['damaged-binary', 'error', ['a.png']],
    ['damaged-binary', 'error', ['b.pdf']],
    ['damaged-binary', 'info', ['corrupt.png']],
  ]);
});

describe('history', () => {
  const FONT = 'F\0\x01a\r\nb\r\n';
  const found = async (box, ...paths) => {
    const versions = await findSoundVersions(openInProcess(box), box.sh('git rev-parse HEAD'), paths, new Pacer());
    return versions.map(({ path, sound, damage, subject }) => [
      path,
      box.sh(`git cat-file blob ${sound} | od -c`),
      damage,
      subject,
    ]);
  };
  const dump = (box, name) => box.sh(`git cat-file blob ${name} | od -c`);

  test('has the version before a conversion, and the commit that made it', async () => {
    const box = new Sandbox().commit({ 'd/a': FONT, b: PNG, edited: FONT, text: 'a\r\n', same: FONT });
    box.commit({ 'd/a': lost(FONT), edited: lost(FONT), text: 'a\n' }, 'use LF');
    box.commit({ b: gained(PNG), edited: `${lost(FONT)}x` }, 'use CRLF').commit({ other: '' });
    expect(await found(box, 'd/a', 'b', 'edited', 'text', 'same', 'absent')).toEqual([
      ['d/a', dump(box, 'HEAD~3:d/a'), 'to-lf', 'use LF'],
      ['b', dump(box, 'HEAD~3:b'), 'to-crlf', 'use CRLF'],
    ]);
  });

  test('goes back through two conversions and a merge', async () => {
    const box = new Sandbox().commit({ a: PNG });
    box.sh('git checkout -qb side');
    box.commit({ a: lost(PNG) }, 'first').commit({ a: gained(PNG) }, 'second');
    box.sh('git checkout -q main; git merge -q --no-ff -m merge side');
    expect(await found(box, 'a')).toEqual([['a', dump(box, 'HEAD~:a'), 'to-crlf', 'first']]);
  });

  test('does not take a repair for the damage', async () => {
    const pdf = pdfOf('\n', 'x');
    const box = new Sandbox().commit({ a: FONT, b: gained(pdf) }).commit({ a: lost(FONT) });
    expect(await found(box.commit({ a: FONT, b: pdf }), 'a', 'b')).toEqual([]);
  });
});
