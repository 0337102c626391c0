// scripts/build.js supplies this module.
import type { Image } from '../sim/compiled/image.js';

export const BOARD_IMAGE: Image;
