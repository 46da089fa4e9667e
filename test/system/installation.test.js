import { userInfo } from 'node:os';
import { expect, test } from 'vitest';
import { expandPath } from '../../src/git/config/values.js';
import { environmentFrom } from '../../src/system/environment.js';
import { homeDirectory } from '../../src/system/homes.js';
import { findInstallation } from '../../src/system/installation.js';
import { MACOS, WINDOWS } from '../../src/system/platform.js';
import { openInProcess, openLibrary, simulatePlatform } from '../support/open.js';
import { Sandbox } from '../support/sandbox.js';

/** `@` stands for the sandbox's folder. */
function installationIn(script, variables) {
  const box = new Sandbox();
  box.sh(script);
  const env = environmentFrom(JSON.parse(JSON.stringify(variables).replaceAll('@', box.repo)));
  return JSON.parse(JSON.stringify(findInstallation(env)).replaceAll(box.repo, '@'));
}

const PACKAGED = { prefix: '/usr', systemFolder: '/etc' };
const LOCAL = 'w local/bin/git; mkdir -p local/libexec/git-core';

test.each([
  ['none', 'true', { PATH: '@' }, PACKAGED],
  [
    'one built into a prefix',
    LOCAL,
    { PATH: '@/no:@/local/bin:/usr/bin' },
    { prefix: '@/local', systemFolder: '@/local/etc' },
  ],
  [
    "the one that runs a hook, which puts its helpers' folder first",
    'w local/libexec/git-core/git',
    { PATH: '@/local/libexec/git-core:/usr/bin' },
    { prefix: '@/local', systemFolder: '@/local/etc' },
  ],
  [
    "Homebrew's",
    'w brew/Cellar/git/2.55.0/bin/git; mkdir -p brew/bin brew/Cellar/git/2.55.0/share/git-core; ln -s ../Cellar/git/2.55.0/bin/git brew/bin',
    { PATH: '@/brew/bin' },
    { prefix: '@/brew/Cellar/git/2.55.0', systemFolder: '@/brew/etc' },
  ],
  [
    'the one behind a wrapper',
    `w my/bin/git; ${LOCAL}`,
    { PATH: '@/my/bin:@/local/bin' },
    { prefix: '@/local', systemFolder: '@/local/etc' },
  ],
  [
    'a named folder',
    LOCAL,
    { CHECK_ATTR_GIT: '@/local', PATH: '/usr/bin' },
    { prefix: '@/local', systemFolder: '@/local/etc' },
  ],
  ['a named program', LOCAL, { CHECK_ATTR_GIT: '@/local/bin/git' }, { prefix: '@/local', systemFolder: '@/local/etc' }],
  [
    'the folder of the program',
    LOCAL,
    { CHECK_ATTR_GIT: '@/local/bin' },
    { prefix: '@/local', systemFolder: '@/local/etc' },
  ],
  ['the packaged one by name', LOCAL, { CHECK_ATTR_GIT: '/usr', PATH: '@/local/bin' }, PACKAGED],
])('the installation that is found: %s', (_, script, variables, expected) => {
  expect(installationIn(script, variables)).toEqual(expected);
});

test.each(['relative', '/no/such/git'])('naming %s as the installation is an error', (CHECK_ATTR_GIT) => {
  expect(() => findInstallation(environmentFrom({ CHECK_ATTR_GIT }))).toThrow(/CHECK_ATTR_GIT must be the full path/);
});

const FOR_WINDOWS = 'for f in cmd/git.exe bin/git.exe mingw64/bin/git.exe etc/gitattributes; do w Git/$f; done';

test.each([
  { Path: '@/no;"@\\Git\\cmd"' },
  { Path: '@/Git/bin' },
  { Path: '@/Git/mingw64/bin' },
  { Path: '@/shims' },
  { Path: '@/no', ProgramFiles: '@' },
  { check_attr_git: '@/Git' },
])('Git for Windows is found by %j', (variables) => {
  simulatePlatform(WINDOWS);
  const script = `${FOR_WINDOWS}; w shims/git.exe; w shims/git.shim "path = \\"$PWD/Git/bin/git.exe\\""`;
  expect(installationIn(script, variables)).toEqual({ prefix: '@/Git/mingw64', systemFolder: '@/Git/etc' });
});

test('Windows without git has no system files', () => {
  simulatePlatform(WINDOWS);
  expect(installationIn('true', { Path: '@' })).toEqual({});
});

test("Apple's git reads the files of the developer tools, and then the system's", async () => {
  const box = new Sandbox();
  box.sh(`cd ..; w Xcode.app/Contents/Developer/usr/share/git-core/gitattributes '*.m diff=objc'
    w Xcode.app/Contents/Developer/usr/share/git-core/gitconfig '[a]' b=apple c=apple; w system '[a]' c=system`);
  const env = {
    PATH: '/usr/bin',
    DEVELOPER_DIR: `${box.root}/Xcode.app`,
    GIT_CONFIG_SYSTEM: `${box.root}/system`,
    GIT_CONFIG_NOSYSTEM: '0',
    GIT_ATTR_NOSYSTEM: '0',
  };
  simulatePlatform(MACOS);
  const { config } = openInProcess(box, { env });
  expect([config.string('a.b'), config.string('a.c')]).toEqual(['apple', 'system']);
  const view = await (await openLibrary(box, '.', { env })).attributes();
  expect((await view.check(['a.m'], ['diff']))[0].attrs).toEqual({ diff: 'objc' });
});

test("an installation's files are obeyed, unless they are switched off", () => {
  const box = new Sandbox();
  box.sh(`cd ..; ${LOCAL}; w local/etc/gitattributes '* s'; w local/rules '* u'
    w local/etc/gitconfig '[core]' 'attributesFile = %(prefix)/rules'`);
  const env = { PATH: `${box.root}/local/bin`, GIT_CONFIG_NOSYSTEM: '0', GIT_ATTR_NOSYSTEM: '0' };
  expect(box.checkAttr(['-a', 'f'], { env }).stdout).toBe('f: s: set\nf: u: set\n');
  expect(box.checkAttr(['-a', 'f'], { env: { PATH: env.PATH } }).stdout).toBe('');
});

test('on Windows, home is HOME, then a home share that is there, then the profile', () => {
  const { root } = new Sandbox();
  const profile = { UserProfile: 'C:\\Users\\u' };
  const share = { ...profile, HOMEDRIVE: root, HOMEPATH: '\\home' };
  const homeIn = (variables) => homeDirectory(environmentFrom(variables));
  expect(homeIn({ USERPROFILE: '/u' })).toBeUndefined();
  simulatePlatform(WINDOWS);
  expect([{ ...share, HOME: 'D:\\h' }, share, { ...share, HOMEPATH: '\\gone' }, profile].map(homeIn)).toEqual([
    'D:/h',
    `${root}/home`,
    'C:/Users/u',
    'C:/Users/u',
  ]);
});

test('the current user has a home without /etc/passwd', () => {
  // Windows has no such file, so only the system's own answer is left.
  simulatePlatform(WINDOWS);
  const { username, homedir } = userInfo();
  expect(expandPath(`~${username}/x`, () => undefined)).toBe(`${homedir}/x`);
  expect(expandPath('~nobody-at-all/x', () => undefined)).toBeUndefined();
});
