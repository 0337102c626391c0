// Deficit round robin (Shreedhar and Varghese, 1995): clients share the link's bytes in proportion to their weights.

/** @type {import('sddf-bench').TxPolicies} */
export const policies = {
  drr: ({ clients, options: { quantum = 1514 } }) => {
    if (!(quantum > 0)) throw new Error('options.quantum must be a number of bytes above 0');
    const deficits = clients.map(() => 0);
    let turn = 0;
    return {
      cycles: 40,
      next(waiting) {
        while (waiting[turn] === 0 || waiting[turn] > deficits[turn]) {
          // A client with nothing to send saves nothing up.
          if (waiting[turn] === 0) deficits[turn] = 0;
          turn = (turn + 1) % clients.length;
          deficits[turn] += quantum * clients[turn].weight;
        }
        deficits[turn] -= waiting[turn];
        return turn;
      },
    };
  },
};
