import type { Iconv } from '../effects/code-pages.js';

/** The tables of the code pages are a file of their own, which few runs need. */
export const loadIconv = async (): Promise<Iconv> => (await import('iconv-lite')).default as Iconv;
