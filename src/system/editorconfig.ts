import type { ByteString } from '../base/bytes.js';

/** A glob and its properties. The first, which has no glob, holds what stands before any section. */
export type Section = readonly [glob: ByteString | null, properties: Readonly<Record<string, ByteString>>];

/** The parser is a file of its own, which few runs need. A text that it refuses has no sections. */
export async function parseEditorConfig(text: ByteString): Promise<Section[]> {
  const { parseBuffer } = await import('editorconfig');
  try {
    // Each byte goes in as a character of its own, and so comes out as it was.
    return parseBuffer(Buffer.from(text.replace(/^\xef\xbb\xbf/, '')));
  } catch {
    return [];
  }
}
