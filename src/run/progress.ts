import type { World } from '../sim/world.js';

/** Has a long point tell, once a second, what share of it is done. */
export function withProgress(world: World, tell: (share: number) => void): World {
  let toldMs = Date.now();
  world.onStep = (): void => {
    if (Date.now() < toldMs + 1000) return;
    toldMs = Date.now();
    tell(world.progress);
  };
  return world;
}
