import type { OrderName } from '../../config.js';
import type { Policy } from './policy.js';
import { Priority } from './priority.js';
import { RoundRobin } from './round-robin.js';
import { Simple } from './simple.js';

export const POLICIES: Record<OrderName, new () => Policy> = {
  simple: Simple,
  'round-robin': RoundRobin,
  priority: Priority,
};
