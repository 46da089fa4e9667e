import { getOrCreate } from '../base/collections.js';
import { ANYTHING, DIRECTORIES, STAR, type Token, type Wildcard } from './glob.js';

/**
 * A position in many globs at once: those that begin with the same tokens share a node, so ten thousand `*.ext`
 * rules are one position until the dot. Children are made on the first visit.
 */
export class TrieNode {
  /** The globs that end here. */
  readonly finished: number[] = [];
  private children: Map<Token, TrieNode> | undefined;
  private readonly unfinished: number[] = [];
  private readonly wildcards: TrieNode[] = [];
  private readonly byteSets: [string, TrieNode][] = [];

  private constructor(
    private readonly trie: { readonly globs: readonly (readonly Token[])[]; size: number },
    private readonly depth: number,
    /** The token that leads here, if it can take more bytes. */
    private readonly wildcard: Wildcard | undefined,
    readonly id: number = trie.size++,
  ) {}

  static root(globs: readonly (readonly Token[])[]): TrieNode {
    const root = new TrieNode({ globs, size: 0 }, 0, undefined);
    for (let glob = 0; glob < globs.length; glob++) root.add(glob);
    return root;
  }

  private add(glob: number): void {
    (this.trie.globs[glob].length === this.depth ? this.finished : this.unfinished).push(glob);
  }

  private expand(): Map<Token, TrieNode> {
    if (this.children) return this.children;
    const children = new Map<Token, TrieNode>();
    for (const glob of this.unfinished) {
      const token = this.trie.globs[glob][this.depth];
      const create = (): TrieNode =>
        new TrieNode(this.trie, this.depth + 1, typeof token === 'string' ? undefined : token);
      getOrCreate(children, token, create).add(glob);
    }
    children.forEach((child, token) => {
      if (typeof token !== 'string') this.wildcards.push(child);
      else if (token.length > 1) this.byteSets.push([token, child]);
    });
    this.children = children;
    return children;
  }

  /** Adds to `positions` the nodes that follow its members through wildcards that take nothing. */
  static skipWildcards(positions: Positions): Positions {
    // A set's iterator also visits what is added on the way.
    for (const node of positions.at) {
      node.expand();
      for (let i = 0; i < node.wildcards.length; i++) positions.at.add(node.wildcards[i]);
    }
    return positions;
  }

  /** Whether any glob treats `byte` here otherwise than as just some byte for a wildcard to take. */
  static singlesOut({ at }: Positions, byte: string): boolean {
    for (const node of at) {
      if (node.expand().has(byte)) return true;
      for (let i = 0; i < node.byteSets.length; i++) if (node.byteSets[i][0].includes(byte)) return true;
    }
    return byte === '/';
  }

  static costOfStep({ at, midComponent }: Positions): number {
    let cost = at.size + midComponent.size;
    for (const node of at) cost += node.byteSets.length;
    return cost;
  }

  /** The positions after one more byte. */
  static step({ at, midComponent }: Positions, byte: string): Positions {
    const next: Positions = { at: new Set(), midComponent: new Set() };
    const afterDirectories = byte === '/' ? next.at : next.midComponent;
    for (const node of midComponent) afterDirectories.add(node);
    for (const node of at) {
      if (node.wildcard === DIRECTORIES) afterDirectories.add(node);
      else if (node.wildcard === ANYTHING || (node.wildcard === STAR && byte !== '/')) next.at.add(node);
      const exact = node.expand().get(byte);
      if (exact) next.at.add(exact);
      for (const [members, child] of node.byteSets) if (members.includes(byte)) next.at.add(child);
    }
    return TrieNode.skipWildcards(next);
  }
}

/** Everywhere that a text can have led to. */
export interface Positions {
  readonly at: Set<TrieNode>;
  /** `DIRECTORIES` nodes that are inside a component, and can go on only after its slash. */
  readonly midComponent: Set<TrieNode>;
}
