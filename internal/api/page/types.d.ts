// The types that the page's modules share. Only tsc reads this file.

declare const uPlot: typeof import("uplot");

/** A request as a user wrote it, or a part of one. Its shape is the server's to judge. */
type Json = any;

type Child = Node | string | false | undefined | Child[];

interface Warning { code: string; message: string }

/** What is wrong with the value at a JSON Pointer. */
interface Complaint { pointer: string; detail: string; code?: string }

/** The input that a complaint is about, and its name for a reader. */
interface Place { input: HTMLElement; name: string }

/** has(name) asks whether a field is shown, and has(name, ...values) whether it holds one of these. */
type Has = (name: string, ...values: string[]) => boolean;
type Condition = (has: Has) => boolean;

/** One kind of input. */
interface Control {
  element: HTMLElement;
  /** Returns its JSON value, or undefined when blank. Throws InputError. */
  get(): Json;
  set(value: Json): void;
  /** Follows the rest of the form. */
  refresh?(has: Has): void;
  /** Finds the input that holds a part of the value. */
  locate?(keys: string[]): Place | undefined;
}

/** One way to give a field. */
interface Variant {
  as?: string;
  control: Control;
  pointer?: string;
  /** Where the value goes if it is a date, or a list of dates. */
  datePointer?: string;
  /** Reads a field that has no pointer, and only steers the form, off a request. */
  detect?(request: Json): string;
  /** The API's default, which is left out of the request. */
  default?: Json;
  /** Shown only while this holds. It may ask only about the fields above. */
  when?: Condition;
  hint?: string;
  wide?: boolean;
}

interface FieldDefinition extends Partial<Variant> {
  label: string;
  name?: string;
  variants?: Variant[];
  /** Fills the field, if it is blank when an edit brings it into sight. */
  start?: Json;
  /** Gives its value when an edit brings it into sight, from the request before that edit and the last answer. */
  carry?(before: Json, own: Json, answer: Json): Json;
}

interface Section { title: string; fields: FieldDefinition[]; open(request: Json): boolean }

/** One piece of work in progress. */
interface Run {
  signal: AbortSignal;
  /** Says what is under way. Without a fraction done, the bar only shows that work goes on. */
  report(activity: string, fraction?: number): void;
}

type Point = [x: number, y: number];

interface Axis { label?: string; format?(value: number): string; log?: boolean }

interface Line { label: string; colour: string; points: Point[]; style?: "dashed" | "dots" | "joined dots" | "rings" | "edge" }

interface Plot {
  x: Axis;
  y: Axis;
  lines: Line[];
  /** A value of x to point out, such as today's spot. */
  mark?: number;
  /** Shades between the first two lines, of which the first is the upper. */
  band?: boolean;
  /** Draws the line y = 0, with a dot at each of these x. */
  roots?: number[];
}

/** A row of /v1/chain, with what a fit adds to it. */
interface Quote {
  id?: string | number;
  type: "call" | "put";
  strike: number;
  expiry: number;
  status: string;
  price?: number;
  bid?: number;
  ask?: number;
  volatility?: number;
  implied_volatility?: number;
  bid_volatility?: number;
  ask_volatility?: number;
  greeks?: Record<string, number>;
  error?: { detail: string };
  model_volatility?: number;
  arbitrage?: string;
}

interface StrikeRow { strike: number; expiry: Expiry; call?: Quote; put?: Quote }

/** An expiry of /v1/chain, with its name for a reader and its quotes by rising strike. */
interface Expiry {
  expiry: number;
  expiry_date?: string;
  forward: number;
  dividend_yield: number;
  at_the_money_volatility?: number;
  name: string;
  rows: StrikeRow[];
}

/** A row of the Position view. `paid` is for one unit. */
interface Leg {
  quantity?: number;
  type: string;
  strike?: number;
  expiry?: number;
  expiry_date?: string;
  volatility?: number;
  paid?: number;
}

/** Quotes as the user gave them: a file, pasted text, or the sample at a URL. */
interface Source { name: string; content: Blob; text?: string; url?: string }
