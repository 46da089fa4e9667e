// node server.mjs REPOSITORY [PORT], and then GET /?source=main&path=a.c&attr=text
import { createServer } from 'node:http';
import { openRepository } from 'check-attr';

const STATUS = { BAD_REQUEST: 400, OUTSIDE_REPOSITORY: 400, BAD_REVISION: 404, LIMIT_EXCEEDED: 422, ABORTED: 503 };
const repo = await openRepository(process.argv[2], { hostFiles: false });

async function answer(query, signal) {
  const at = await repo.attributes({ source: query.get('source') ?? 'HEAD', signal });
  const names = query.has('attr') ? query.getAll('attr') : undefined;
  return { tree: at.tree, results: await at.check(query.getAll('path'), names, { signal }) };
}

const server = createServer(async (request, response) => {
  const query = new URLSearchParams(request.url.replace(/^[^?]*/, ''));
  const [status, body] = await answer(query, AbortSignal.timeout(5000)).then(
    (found) => [200, found],
    ({ code, message }) => [STATUS[code] ?? 500, { error: { code, message } }],
  );
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
});

server.listen(Number(process.argv[3] ?? 0), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/`);
});
