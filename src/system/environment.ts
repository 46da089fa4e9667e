import { type ByteString, encodeText } from '../base/bytes.js';
import { platform } from './platform.js';

export type Environment = (name: string) => ByteString | undefined;

/** A copy of `variables`. On Windows their names ignore case: `PATH` is usually spelt `Path`. */
export function environmentFrom(variables: Readonly<Record<string, string | undefined>>): Environment {
  const keyOf = platform.name === 'windows' ? (name: string) => name.toUpperCase() : (name: string) => name;
  const values = new Map<string, ByteString | undefined>();
  for (const [name, value] of Object.entries(variables))
    values.set(keyOf(name), value === undefined ? undefined : encodeText(value));
  return (name) => values.get(keyOf(name));
}
