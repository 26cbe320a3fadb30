// SIEVE (Zhang et al., 2024), as a plugin.

/** @type {import("nandlab").EvictionPlugin} */
export default {
  layer: "eviction",
  name: "my-sieve",
  summary: "A hand moves from old keys to new, and takes the first with no hit since it last passed.",
  create({ geometry }) {
    // A ring of the cached keys, from the oldest. One more key stands for its ends.
    const ends = geometry.logicalPages;
    const [older, newer] = [new Uint32Array(ends + 1), new Uint32Array(ends + 1)];
    const visited = new Uint8Array(ends + 1);
    let hand = ends;
    older[ends] = newer[ends] = ends;
    function remove(key) {
      if (hand === key) hand = newer[key];
      newer[older[key]] = newer[key];
      older[newer[key]] = older[key];
    }
    return {
      onInsert(key) {
        older[key] = older[ends];
        newer[key] = ends;
        older[ends] = newer[older[key]] = key;
        visited[key] = 0;
      },
      onHit: (key) => (visited[key] = 1),
      remove,
      evict() {
        for (; hand === ends || visited[hand]; hand = newer[hand]) visited[hand] = 0;
        const victim = hand;
        remove(victim);
        return victim;
      },
    };
  },
};
