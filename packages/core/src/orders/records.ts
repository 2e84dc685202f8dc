/** A growing list of records, each of so many numbers, kept in one typed array. */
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

/** Numbers distinct strings in order of first sight. */
export class Numbering {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();
  private last = { text: undefined as string | undefined, number: -1 };

  constructor(private readonly tidy: (text: string) => string = (text) => text) {}

  /** The number of a name that has been seen, as it is after tidying. */
  find(name: string): number | undefined {
    return this.numbers.get(name);
  }

  of(text: string): number {
    const { last } = this;
    // An order's lines mostly come together, and comparing is quicker than looking up.
    if (text === last.text) return last.number;
    let number = this.numbers.get(text);
    if (number === undefined) {
      // A copy, since a slice would keep its whole piece of the file in memory.
      const own = ` ${text}`.slice(1);
      const name = this.tidy(own);
      number = (name === own ? undefined : this.numbers.get(name)) ?? this.names.push(name) - 1;
      this.numbers.set(own, number);
      if (name !== own) this.numbers.set(name, number);
    }
    last.text = text;
    return (last.number = number);
  }
}
