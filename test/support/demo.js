import { Sandbox } from './sandbox.js';

/** The repository of the examples in the README, the docs and the manual pages. `../demo.git` is a bare clone. */
export function demoRepository() {
  const box = new Sandbox();
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'1'.repeat(64)}\nsize 12\n`;
  const rules = [
    '* text=auto',
    '*.png binary',
    '*.psd filter=lfs -text lockable',
    '*.{bat,cmd} eol=crlf',
    'docs/ linguist-documentation',
    '/tests export-ignore',
  ];
  const files = {
    'art/cover.psd': pointer,
    'art/icon.psd': pointer,
    'docs/logo.png': '\x89PNG\0',
    'run.bat': 'dir\n',
    'src/a.c': '',
    'tests/t.c': '',
  };
  box.commit({ ...files, '.gitattributes': `${rules.join('\n').replace('*.png binary\n', '')}\n` });
  box.commit({ '.gitattributes': `${rules.join('\n')}\n` }, 'two');
  box.sh('git config filter.lfs.clean cat; git clone -q --bare . ../demo.git');
  return box;
}
