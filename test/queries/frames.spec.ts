import fc from 'fast-check';
import { FrameCutter } from '../../libs/transport/src/frames.js';

function frameOf([packet, body]: Uint8Array[]) {
  const lengths = Buffer.alloc(8);
  lengths.writeUInt32BE(packet.length);
  lengths.writeUInt32BE(body.length, 4);
  return Buffer.concat([lengths, packet, body]);
}

it('gives each frame whole, wherever the network cuts them', () => {
  const part = fc.uint8Array({ maxLength: 100 });
  const frames = fc.array(fc.tuple(part, part).map(frameOf), { minLength: 1, maxLength: 8 });
  const size = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 400 }));
  const property = fc.property(frames, fc.array(size, { minLength: 1 }), (sent, sizes) => {
    const received = [];
    const cutter = new FrameCutter(Infinity, (frame) => received.push(frame));
    const bytes = Buffer.concat(sent);
    for (let [start, cut] = [0, 0]; start < bytes.length; cut++)
      cutter.take(bytes.subarray(start, (start += sizes[cut % sizes.length])));
    expect(received).toEqual(sent);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
