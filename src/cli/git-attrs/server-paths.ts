// Messages for people who may use a server's repositories, but are not to learn how its disk is laid out.

/** The start of an absolute path, on any system, or of one that climbs. */
const START = String.raw`(?:[A-Za-z]:|\.\.)?[/\\]`;
/** A path may have spaces, so in quotes it reaches to the last slash before their end, and else to that of the line. */
const DIRECTORIES = new RegExp(
  String.raw`(?<=^|[\s(])${START}(?:(?:(?!\s')[^\n])*[/\\])?|(?<=['"\`])${START}(?:(?:(?!['"\`](?:[\s:;,.)]|$))[^\n])*[/\\])?`,
  'g',
);

/** Paths below the directory `top` start from there. Of any other absolute path, only the last name is left. */
export function hideServerPaths(message: string, top: string): string {
  const below = top.length > 1 ? relativeTo(top, message) : message;
  return below.replace(DIRECTORIES, '.../');
}

function relativeTo(top: string, message: string): string {
  const literal = top.replace(/[^\w/]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const atStartOfWord = new RegExp(String.raw`(?<=^|[\s'"\`(])${literal}(?:/(?:\./)*|(?=$|['"\`:]))`, 'g');
  return message.replace(atStartOfWord, (found) => (found === top ? '.' : ''));
}
