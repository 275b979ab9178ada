import { connect } from 'node:net';

/** Sends bytes that `fetch` would refuse or tidy up. `head` is the request line and the headers. */
export async function rawRequest(port: number, ...head: string[]) {
  const socket = connect(port, '127.0.0.1');
  socket.write(Buffer.from([...head, 'Connection: close', '', ''].join('\r\n')));
  const answer = Buffer.concat(await socket.toArray()).toString();
  const text = answer.slice(answer.indexOf('\r\n\r\n') + 4);
  return {
    status: Number(answer.split(' ')[1]),
    answer,
    body: text.startsWith('{') ? JSON.parse(text) : undefined,
  };
}
