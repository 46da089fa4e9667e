import { complaintsOf, hasComplaints } from '../attributes/complaints.js';
import { specifiedNames, valueIn } from '../attributes/decide.js';
import type { Directory } from '../attributes/directory.js';
import { type Layer, layerName } from '../attributes/layer.js';
import type { Awaitable, Resolver } from '../attributes/resolver.js';
import { type ByteString, decodeText } from '../base/bytes.js';
import { openResolver, type Query } from '../sources/query.js';
import { formatMode, OBJECT_MODE } from '../sources/source.js';
import { type Attributes, publicValue, type Warning } from './results.js';

/** Gives the attributes of normalised paths as plain data, and gathers the warnings of the files on the way. */
export class Checker {
  private readonly faultyLayers = new Map<ByteString, Layer>();

  /** No names means all that are specified, in an order that depends on the path alone. */
  static async open(query: Query, names: readonly string[] | undefined): Promise<Checker> {
    const resolver = await openResolver(query, (outcome, scope) =>
      Object.fromEntries(
        (names ?? scope.sortNames(specifiedNames(outcome))).map((name) => [name, publicValue(valueIn(outcome, name))]),
      ),
    );
    return new Checker(query, resolver, names?.includes(OBJECT_MODE) ?? false);
  }

  private constructor(
    private readonly query: Query,
    private readonly resolver: Resolver<Attributes>,
    private readonly wantsMode: boolean,
  ) {
    this.noteFaults(resolver.topLayers);
  }

  check(path: ByteString): Awaitable<Attributes> {
    const directory = this.resolver.directoryFor(path);
    return directory instanceof Promise
      ? directory.then((loaded) => this.checkIn(loaded, path))
      : this.checkIn(directory, path);
  }

  warnings(): Warning[] {
    return [...this.faultyLayers.values()]
      .flatMap(complaintsOf)
      .map(({ kind, file, line, message }) => ({ kind, file: decodeText(file), line, message: decodeText(message) }));
  }

  private checkIn(directory: Directory<Attributes>, path: ByteString): Attributes {
    if (directory.innermost?.isNotable) this.noteFaults(directory.nestedLayers());
    // A copy, since the caller may change it.
    const attributes = { ...directory.answer(path) };
    if (this.wantsMode) attributes[OBJECT_MODE] = formatMode(this.query.source.modeOf(path));
    return attributes;
  }

  private noteFaults(layers: readonly Layer[]): void {
    for (const layer of layers) if (hasComplaints(layer)) this.faultyLayers.set(layerName(layer), layer);
  }
}
