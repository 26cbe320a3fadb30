// The eviction policies over plain arrays, the oldest key first. Each has the methods of a plugin.
const drop = (list, key) => list.includes(key) && list.splice(list.indexOf(key), 1).length > 0;

function queue(onHit, evict) {
  const keys = [];
  return {
    onInsert: (key) => keys.push(key),
    onHit: (key) => onHit(keys, key),
    remove: (key) => drop(keys, key),
    evict: () => evict(keys),
  };
}

const refresh = (keys, key) => drop(keys, key) && keys.push(key);
const oldest = (keys) => keys.shift();

function clock() {
  const referenced = new Set();
  const ring = queue(
    (_, key) => referenced.add(key),
    (keys) => {
      while (referenced.delete(keys[0])) keys.push(keys.shift());
      return keys.shift();
    },
  );
  return { ...ring, remove: (key) => ring.remove(key) && referenced.delete(key) };
}

function segmented({ capacity }) {
  const [probation, shielded] = [[], []];
  const remove = (key) => drop(probation, key) || drop(shielded, key);
  const limit = (keys = capacity) => {
    capacity = keys;
    while (shielded.length > Math.floor(0.8 * capacity)) probation.push(shielded.shift());
  };
  return {
    onInsert: (key) => probation.push(key),
    onHit: (key) => remove(key) && shielded.push(key) && limit(),
    onResize: limit,
    remove,
    evict: () => probation.shift(),
  };
}

function sieve() {
  const [keys, visited] = [[], new Set()];
  let hand = 0;
  const remove = (key) => {
    if (keys.indexOf(key) < hand) hand--;
    drop(keys, key);
    visited.delete(key);
    if (hand === keys.length) hand = 0;
    return key;
  };
  return {
    onInsert: (key) => keys.push(key),
    onHit: (key) => visited.add(key),
    remove,
    evict() {
      while (visited.delete(keys[hand])) hand = (hand + 1) % keys.length;
      return remove(keys[hand]);
    },
  };
}

/** Figure 4 of the paper, case by case. It has no trims, after which a miss finds room and evicts nothing. */
function arc({ capacity: c }) {
  const [t1, t2, b1, b2] = [[], [], [], []];
  let p = 0;
  let admitted;
  const replace = (key) => {
    const isFromT1 = t1.length > 0 && (t1.length > p || (b2.includes(key) && t1.length === p));
    const [from, to] = isFromT1 || t2.length === 0 ? [t1, b1] : [t2, b2];
    to.push(from.shift());
    return to.at(-1);
  };
  const miss = (key, isFull) => {
    const makeRoom = () => (isFull ? replace(key) : undefined);
    let victim;
    if (b1.includes(key) || b2.includes(key)) {
      if (b1.includes(key)) p = Math.min(p + (b1.length >= b2.length ? 1 : b2.length / b1.length), c);
      else p = Math.max(p - (b2.length >= b1.length ? 1 : b1.length / b2.length), 0);
      victim = makeRoom();
      drop(b1, key) || drop(b2, key);
      t2.push(key);
      return victim;
    }
    if (t1.length === c) victim = t1.shift();
    else {
      if (t1.length + b1.length === c) b1.shift();
      else if (t1.length + t2.length + b1.length + b2.length === 2 * c) b2.shift();
      victim = makeRoom();
    }
    t1.push(key);
    return victim;
  };
  const remove = (key) => drop(t1, key) || drop(t2, key);
  return {
    onInsert(key) {
      if (key !== admitted) miss(key, false);
      admitted = undefined;
    },
    onHit: (key) => remove(key) && t2.push(key),
    remove,
    evict(key) {
      admitted = key;
      return miss(key, true);
    },
  };
}

function s3Fifo({ capacity }) {
  const [small, main, ghosts, hits] = [[], [], [], new Map()];
  const limit = (keys = capacity) => {
    capacity = keys;
    while (ghosts.length > capacity - Math.ceil(capacity / 10)) ghosts.shift();
  };
  return {
    onInsert: (key) => (drop(ghosts, key) ? main : small).push(key) && hits.set(key, 0),
    onHit: (key) => hits.set(key, Math.min(hits.get(key) + 1, 3)),
    onResize: limit,
    remove: (key) => drop(small, key) || drop(main, key),
    evict() {
      for (;;) {
        const isSmall = small.length >= capacity / 10 || main.length === 0;
        const key = (isSmall ? small : main).shift();
        if (hits.get(key) <= (isSmall ? 1 : 0)) {
          if (isSmall) ghosts.push(key);
          limit();
          return key;
        }
        hits.set(key, isSmall ? 0 : hits.get(key) - 1);
        main.push(key);
      }
    },
  };
}

function cflru({ capacity }, share = 0.25) {
  const [keys, dirty] = [[], new Set()];
  const remove = (key) => drop(keys, key) && dirty.delete(key);
  return {
    onInsert: (key, isDirty) => keys.push(key) && isDirty && dirty.add(key),
    onHit: (key, isWrite) => refresh(keys, key) && isWrite && dirty.add(key),
    onDirty: (key) => dirty.add(key),
    onClean: (key) => dirty.delete(key),
    remove,
    evict() {
      const victim = keys.slice(0, Math.floor(share * capacity)).find((key) => !dirty.has(key)) ?? keys[0];
      remove(victim);
      return victim;
    },
  };
}

/** `coming()` gives the keys that are still to be used. */
function optimal({ coming }) {
  return queue(
    () => {},
    (keys) => {
      const future = coming();
      const waitOf = (key) => future.indexOf(key) >>> 0;
      const victim = keys.reduce((furthest, key) => (waitOf(key) > waitOf(furthest) ? key : furthest));
      drop(keys, victim);
      return victim;
    },
  );
}

export const MODELS = {
  lru: () => queue(refresh, oldest),
  fifo: () => queue(() => {}, oldest),
  clock,
  segmented,
  arc,
  sieve,
  "s3-fifo": s3Fifo,
  cflru,
  optimal,
};

/** Runs [op, key] steps through a write-back cache of so many keys. A forced write leaves its key clean. */
export function runModel(name, capacity, steps) {
  let now = 0;
  const coming = () => steps.slice(now).flatMap(([op, key]) => (["trim", "flush"].includes(op) ? [] : key));
  const policy = MODELS[name]({ capacity, coming });
  const [cached, dirty] = [new Set(), new Set()];
  const counts = { hits: 0, evictions: 0, dirtyEvictions: 0 };
  const clean = (key) => dirty.delete(key) && policy.onClean?.(key);
  for (const [op, key] of steps) {
    now++;
    if (op === "flush") {
      for (const one of dirty) clean(one);
    } else if (op === "trim") {
      if (cached.delete(key)) policy.remove(key);
      dirty.delete(key);
    } else {
      if (cached.has(key)) {
        counts.hits++;
        policy.onHit(key, op !== "read");
      } else {
        if (cached.size === capacity) {
          const victim = policy.evict(key);
          cached.delete(victim);
          counts.evictions++;
          if (dirty.delete(victim)) counts.dirtyEvictions++;
        }
        cached.add(key);
        policy.onInsert(key, op !== "read");
      }
      if (op !== "read") dirty.add(key);
      if (op === "forced") clean(key);
    }
  }
  return counts;
}
