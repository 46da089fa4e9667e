import type { ByteString } from '../../base/bytes.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import type { Config } from '../config/config.js';

type Rewrite = (url: ByteString) => ByteString | undefined;

/** Applies `url.<base>.<key>`, if any fits. The longest prefix wins. */
function rewriteBy(key: 'insteadof' | 'pushinsteadof', config: Config): Rewrite {
  const rules = config
    .subsections('url')
    .flatMap((base) => config.strings(`url.${base}.${key}`).map((prefix) => ({ base, prefix })))
    .sort((a, b) => b.prefix.length - a.prefix.length);
  return (url) => {
    const rule = rules.find(({ prefix }) => url.startsWith(prefix));
    return rule && rule.base + url.slice(rule.prefix.length);
  };
}

/** An empty value clears the list. */
const sinceLastEmpty = (values: readonly ByteString[]): ByteString[] => values.slice(values.lastIndexOf('') + 1);

/** Each rewrite is tried on each URL. */
function checkSize({ settings }: Config): void {
  const bytes = settings
    .filter(({ key }) => key.startsWith('url.') || /^remote\..*\.(?:push)?url$/s.test(key))
    .reduce((sum, { key, value }) => sum + key.length + (value?.length ?? 0), 0);
  if (bytes > LIMITS.remoteUrlBytes) throw overLimit("the size of the remotes' URLs", 'remoteUrlBytes');
}

/** The remote that pushes to the same place as `url`, if there is just one. */
export function remotePushingTo(url: ByteString, config: Config): ByteString | undefined {
  checkSize(config);
  const [rewrite, rewriteForPush] = [rewriteBy('insteadof', config), rewriteBy('pushinsteadof', config)];
  const destinations = (urls: ByteString[], pushUrls: ByteString[]): ByteString[] => {
    if (pushUrls.length > 0) return pushUrls.map((each) => rewrite(each) ?? each);
    const forPush = urls.flatMap((each) => rewriteForPush(each) ?? []);
    return forPush.length > 0 ? forPush : urls.map((each) => rewrite(each) ?? each);
  };
  const [wanted] = destinations([url], []);
  const matches = config.subsections('remote').filter((name) => {
    const [urls, pushUrls] = ['url', 'pushurl'].map((key) => sinceLastEmpty(config.strings(`remote.${name}.${key}`)));
    return destinations(urls, pushUrls).includes(wanted);
  });
  return matches.length === 1 ? matches[0] : undefined;
}
