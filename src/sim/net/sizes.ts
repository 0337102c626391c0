import type { PacketMix } from '../config.js';
import type { Random } from '../engine/random.js';

/** Gives each packet's payload in turn. */
export type Sizes = () => number;

/** Steps of this length round a circle spread evenly over it, however few are taken. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The sizes are interleaved, so that even a short run has each in its share. */
export function sizesOf(mix: PacketMix, random: Random): Sizes {
  let position = random.next();
  return () => {
    position = (position + GOLDEN_RATIO) % 1;
    let i = 0;
    for (let below = mix[0][1]; below <= position && i + 1 < mix.length; below += mix[i][1]) i++;
    return mix[i][0];
  };
}
