/** A growable list of records of `fields` numbers each, in one typed array. */
export class Records<Numbers extends Int32Array | Float64Array> {
  length = 0;
  data: Numbers;

  constructor(
    private readonly make: (length: number) => Numbers,
    private readonly fields: number,
  ) {
    this.data = make(1024 * fields);
  }

  /** Makes room for one more, and gives the place of its first field in `data`. */
  add(): number {
    if (this.length * this.fields === this.data.length) {
      const wider = this.make(2 * this.data.length);
      wider.set(this.data);
      this.data = wider;
    }
    return this.fields * this.length++;
  }
}

/** Copies a string, since a slice would keep its whole parent string in memory. */
export const copyOf = (text: string): string => ` ${text}`.slice(1);

/** A `filter` for typed arrays that, unlike the built-in one, does not box every number. */
export function filtered<Numbers extends Int32Array | Float64Array>(
  values: Numbers,
  passes: (value: number, at: number) => boolean,
): Numbers {
  const kept = values.slice();
  let count = 0;
  for (let at = 0; at < values.length; at++) if (passes(values[at], at)) kept[count++] = values[at];
  return kept.subarray(0, count) as Numbers;
}

/** Numbers distinct strings in order of first sight. */
export class Numbering {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();
  private last = { text: undefined as string | undefined, number: -1 };

  constructor(private readonly tidy: (text: string) => string = (text) => text) {}

  of(text: string): number {
    const { last } = this;
    // Equal cells tend to be consecutive, and a comparison is faster than a lookup.
    if (text === last.text) return last.number;
    let number = this.numbers.get(text);
    if (number === undefined) {
      const own = copyOf(text);
      const name = this.tidy(own);
      number = (name === own ? undefined : this.numbers.get(name)) ?? this.names.push(name) - 1;
      this.numbers.set(own, number);
      if (name !== own) this.numbers.set(name, number);
    }
    last.text = text;
    return (last.number = number);
  }
}

/** A `Numbering` for millions of mostly distinct names, for which a Map is slow. */
export class LargeNumbering {
  readonly names: string[] = [];
  /** An open-addressed table of pairs: a hash, and its name's number plus one. */
  private table = new Int32Array(2048);
  private last = { text: undefined as string | undefined, number: -1 };

  constructor(private readonly tidy: (text: string) => string) {}

  /** The number of a name that has been seen. */
  find(text: string): number | undefined {
    const name = this.tidy(text);
    const number = this.table[this.placeOf(hashOf(name), name) + 1] - 1;
    return number < 0 ? undefined : number;
  }

  of(text: string): number {
    const { last, table, names } = this;
    if (text === last.text) return last.number;
    const name = this.tidy(text);
    const hash = hashOf(name);
    const at = this.placeOf(hash, name);
    table[at] = hash;
    last.text = text;
    last.number = (table[at + 1] ||= names.push(copyOf(name))) - 1;
    if (4 * names.length > table.length) this.grow();
    return last.number;
  }

  /** Where the name is, or would be put. */
  private placeOf(hash: number, name?: string): number {
    const { table, names } = this;
    let at = (2 * hash) & (table.length - 1);
    while (table[at + 1] > 0 && !(table[at] === hash && names[table[at + 1] - 1] === name)) {
      at = (at + 2) & (table.length - 1);
    }
    return at;
  }

  private grow(): void {
    const old = this.table;
    this.table = new Int32Array(2 * old.length);
    for (let k = 0; k < old.length; k += 2) {
      if (old[k + 1] === 0) continue;
      const at = this.placeOf(old[k]);
      this.table[at] = old[k];
      this.table[at + 1] = old[k + 1];
    }
  }
}

/** FNV-1a, with its high bits folded into the low ones. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return (hash ^ (hash >>> 15)) & 0x1fffffff;
}
