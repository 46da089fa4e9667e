import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { canRun } from '../support/sandbox.js';
import { Wine } from '../support/wine.js';

describe.runIf(canRun('wine'))('under Windows', () => {
  let wine;
  let removeWine;
  afterAll(() => removeWine?.());

  beforeAll(() => {
    wine = new Wine((remove) => {
      removeWine = remove;
    });
    wine.prepare(`
      git init -q -b main repo; cd repo
      w .gitattributes '* text=auto' '*.sh eol=lf'; w art/.gitattributes '*.psd filter=lfs' 'é.png binary'
      w docs/a.md a; w src/a.c a; w run.sh a; ci one; git gc -q
      w docs/.gitattributes '*.md eol=crlf'; ci two; cd ..
      git clone -q --bare repo srv/bare.git
      w other/.gitattributes '* leaked'; w elsewhere/f; w etc/gitattributes '* wrong'; w etc/gitconfig '[broken'
      git init -q broken; cd broken; w .gitattributes '*.c text # why'; w a.c a; ci one; cd ..
      G='Program Files/Git'; w "$G/cmd/git.exe"; w "$G/mingw64/bin/git.exe"; w "$G/mingw64/rules" '* from=prefix'
      w "$G/etc/gitattributes" '*.pdf diff=astextplain'; w "$G/etc/gitconfig" '[core]' 'attributesFile = %(prefix)/rules'
      for home in a b c; do w homes/$home/.config/git/attributes "* home=$home"; done
      mkdir -p ../dosdevices/unc/server; mkdir share; ln -s $PWD/share ../dosdevices/unc/server/share
      ln -s $PWD ../dosdevices/unc/server/whole
      git clone -q repo share/repo; w share/rules '* from=share'`);
  });

  const answers = (stdout) => ({ status: 0, stdout, stderr: '' });
  const checkAttr = (args, options) => wine.run('check-attr', args, options);

  test('check-attr takes backslashes, drives and accents, from every source', () => {
    const paths = [
      'art\\i.psd',
      'C:\\repo\\art\\i.psd',
      'c:/REPO/art/i.psd',
      '\\repo\\art\\i.psd',
      'C:art\\i.psd',
      '\\\\?\\C:\\repo\\art\\i.psd',
    ];
    const input = paths.map((path) => `${path}\0`).join('');
    for (const source of [[], ['--cached'], ['--source', 'HEAD~']]) {
      expect(checkAttr([...source, '--stdin', '-z', 'filter'], { input })).toEqual(
        answers(paths.map((path) => `${path}\0filter\0lfs\0`).join('')),
      );
    }
    expect(checkAttr(['-c', 'core.quotePath=false', 'binary', '../art/é.png'], { cwd: 'C:\\repo\\src' })).toEqual(
      answers('../art/é.png: binary: set\n'),
    );
  });

  test.each(['C:\\elsewhere\\f', '..\\other/x', 'C:\\f', '\\\\server\\share\\repo\\f'])('%s is outside', (path) => {
    expect(checkAttr(['-a', path])).toEqual({
      status: 128,
      stdout: '',
      stderr: `fatal: '${path}' is outside repository at 'C:/repo'\n`,
    });
  });

  test('the search for a repository ends at the top of the drive, or at a ceiling', () => {
    const ceiling = { cwd: 'C:\\repo\\src', env: { GIT_CEILING_DIRECTORIES: 'D:\\none;C:\\repo\\' } };
    for (const options of [{ cwd: 'C:\\elsewhere' }, ceiling])
      expect(checkAttr(['-a', 'f'], options).stderr).toMatch(/^fatal: not a git repository/);
  });

  test('a share keeps its two slashes', () => {
    const share = '//server/share';
    expect(checkAttr(['-C', '\\\\server\\share\\repo\\art', 'filter', 'i.psd', `${share}/repo/art/j.psd`])).toEqual(
      answers(`i.psd: filter: lfs\n${share}/repo/art/j.psd: filter: lfs\n`),
    );
    expect(checkAttr(['-c', `core.attributesFile=%(prefix)/${share}/rules`, 'from', 'f'])).toEqual(
      answers('f: from: share\n'),
    );
  });

  test('the files of Git for Windows count, and those in C:\\etc do not', () => {
    const withGit = answers('a.pdf: diff: astextplain\na.pdf: text: auto\na.pdf: from: prefix\n');
    for (const env of [
      { Path: 'C:\\windows;C:\\Program Files\\Git\\cmd' },
      { Path: 'C:\\Program Files\\Git\\mingw64\\bin' },
      { CHECK_ATTR_GIT: 'C:\\Program Files\\Git' },
    ])
      expect(checkAttr(['-a', 'a.pdf'], { env })).toEqual(withGit);
    expect(checkAttr(['-a', 'a.pdf'])).toEqual(answers('a.pdf: text: auto\n'));
  });

  test.each(['NUL', '/dev/null'])('%s names no file', (name) => {
    const env = { GIT_CONFIG_GLOBAL: name };
    expect(checkAttr(['-c', `core.attributesFile=${name}`, '-a', 'f'], { env })).toEqual(answers('f: text: auto\n'));
  });

  test('home is HOME, then HOMEDRIVE with HOMEPATH, then USERPROFILE', () => {
    const env = { HOMEDRIVE: 'C:', HOMEPATH: '\\homes\\b', USERPROFILE: 'C:\\homes\\c' };
    const homeWith = (changes) => checkAttr(['home', 'f'], { env: { ...env, ...changes } }).stdout;
    expect([{ Home: 'C:\\homes\\a' }, {}, { HOMEPATH: '\\gone' }].map(homeWith).join('')).toBe(
      'f: home: a\nf: home: b\nf: home: c\n',
    );
  });

  test.each([
    ['check-attr', ['-a', '--stdin'], 'f\n'],
    ['git-attrs', ['batch'], '{"paths":["f"]}\n'],
  ])('%s ends quietly when its reader has gone', (name, args, record) => {
    const ending = wine.call(
      ({ require }, { name, args, record }) =>
        new Promise((resolve) => {
          const options = { cwd: 'C:\\repo' };
          const child = require('node:child_process').spawn(
            process.execPath,
            [`C:/package/bin/${name}.js`, ...args],
            options,
          );
          let stderr = '';
          child.stderr.on('data', (text) => {
            stderr += text;
          });
          child.stdout.destroy();
          child.stdin.on('error', () => {}).end(record.repeat(1000));
          child.on('close', (status) => resolve({ status, stderr }));
        }),
      { name, args, record },
    );
    expect(ending).toEqual({ status: 141, stderr: '' });
  });

  test('git-attrs lists, explains and compares', () => {
    const inSrc = { cwd: 'C:\\repo\\src' };
    expect(wine.run('git-attrs', ['ls', '..\\docs\\*.md'], inSrc)).toEqual(answers('../docs/a.md\n'));
    expect(wine.run('git-attrs', ['ls', ':/docs\\a.md'], inSrc)).toEqual(answers('../docs/a.md\n'));
    expect(wine.run('git-attrs', ['ls', '..\\docs'], inSrc)).toEqual(answers('../docs/.gitattributes\n../docs/a.md\n'));
    expect(wine.run('git-attrs', ['explain', '..\\art\\i.psd'], inSrc).stdout).toMatch(/art\/\.gitattributes:1/);
    expect(wine.run('git-attrs', ['diff', 'HEAD~', 'HEAD']).stdout).toMatch(/docs\/a\.md/);
  });

  test('git-attrs lints and fixes', () => {
    const lint = (...args) => wine.run('git-attrs', ['lint', ...args], { cwd: 'C:\\broken' });
    expect(lint()).toMatchObject({ status: 1, stdout: expect.stringMatching(/\.gitattributes:1/) });
    expect(lint('--fix').status).toBe(0);
    expect(wine.prepare('git -C broken check-attr text a.c')).toBe('a.c: text: set');
  });

  test.each([[[]], [['--workers', '2']]])('batch %j keeps to the repository and to its root', (options) => {
    const requests = [
      { repo: 'bare.git', source: 'main', paths: ['art\\i.psd', '..\\other/x', 'C:\\other\\x'], attrs: ['filter'] },
      ...['..\\repo', 'C:\\repo', 'C:repo', '\\repo'].map((repo) => ({ repo, paths: ['f'] })),
    ];
    const input = requests.map((request, id) => `${JSON.stringify({ id, ...request })}\r\n`).join('');
    const { stdout } = wine.run('git-attrs', ['batch', '--root', 'C:\\srv', ...options], { input });
    const [first, ...rest] = stdout
      .trim()
      .split('\n')
      .map(JSON.parse)
      .sort((a, b) => a.id - b.id);
    expect(first.results.map(({ attrs, error }) => attrs ?? error.code)).toEqual([
      { filter: 'lfs' },
      'OUTSIDE_REPOSITORY',
      'OUTSIDE_REPOSITORY',
    ]);
    expect(rest.map(({ error }) => error.code)).toEqual(Array(4).fill('OUTSIDE_ROOT'));
  });

  test('the library takes the paths that programs have', () => {
    const seen = wine.call(async ({ library }) => {
      const env = { Path: 'C:\\Program Files\\Git\\cmd' };
      const repository = await library().openRepository('C:\\repo\\src', { env });
      const view = await repository.attributes();
      const ask = (path, name = 'filter') =>
        view.check([path], [name]).then(
          ([{ attrs }]) => attrs[name],
          ({ code }) => code,
        );
      const onShare = await library().openRepository('\\\\server\\share\\repo');
      const [shared] = await (await onShare.attributes()).check(['\\\\server\\share\\repo\\art\\i.psd'], ['filter']);
      return {
        inside: await Promise.all(
          ['art\\i.psd', 'c:\\repo\\art\\i.psd', `${repository.workTree}\\art\\i.psd`].map((path) => ask(path)),
        ),
        outside: await Promise.all(['..\\other/x', 'C:\\elsewhere\\f', 'C:\\no\\such\\f'].map((path) => ask(path))),
        pdf: await ask('a.pdf', 'diff'),
        listed: await view.ls(['docs\\a.md']),
        onOtherShare: await ask('\\\\server\\whole\\repo\\f'),
        shared: shared.attrs.filter,
      };
    });
    expect(seen).toEqual({
      inside: ['lfs', 'lfs', 'lfs'],
      outside: Array(3).fill('OUTSIDE_REPOSITORY'),
      pdf: 'astextplain',
      listed: ['docs/a.md'],
      // It is the work tree, but a request may not send us to a share.
      onOtherShare: 'OUTSIDE_REPOSITORY',
      shared: 'lfs',
    });
  });
});
