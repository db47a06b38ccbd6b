/** The shapes that the modules share. Each is named after its Python twin, where it has one. */

type Fraction = [bigint, bigint];
/** A text, or the same in English and in Japanese. */
type Said = string | [string, string];
type Places = number | "unlimited";
type Changes = Record<string, number | string | number[] | null>;

// The level, by the keys of its file. A link's ends are indices.

interface Place {
  id: string;
  people: number;
  start: number;
  shelter: Places | null;
  floods: number | null;
  ready: number[][];
  cars: number;
  riders: number;
  parking: Places;
  place_cost: number | null;
  max_shelter: number | null;
}

interface Link {
  from: number;
  to: number;
  time: number;
  back_time: number | null;
  capacity: number;
  two_way: boolean;
  bridge: boolean;
  closes: number | null;
  car_time: number | null;
  car_capacity: number | null;
  car_two_way: boolean | null;
  widen_cost: number | null;
  max_capacity: number | null;
  contraflow_cost: number | null;
  /** Rounded by Python: along the link, against it, and by car. */
  steps: number[];
}

interface Level {
  step: number;
  deadline: number | null;
  delay: number;
  ready: number[][];
  per_car: number | null;
  policy: string;
  obey: number;
  others: string;
  slow: number;
  slow_pace: number;
  contraflow: boolean;
  nodes: Place[];
  links: Link[];
  costs: { place: number; widen: number; contraflow: number };
  challenge: { deadline: number; budget: number } | null;
}

// The town and its network. Times are steps.

interface Lane {
  link: number; // -1 between layers
  back: boolean;
  byCar: boolean;
  time: number; // its true minutes
  tail: number;
  head: number;
  tau: number;
  lastEntry: number;
  ratio: Fraction;
  rate: number;
  room(step: number): number;
}

interface Town {
  level: Level;
  place: number[]; // the level's node that each node stands for
  people: number[];
  start: number[];
  places: number[];
  within: number[]; // the shelter that a car park is in, or -1
  lastCopy: number[];
  origins: number[];
  shelters: number[];
  lanes: Lane[];
  original?: Town; // of layers
  group?: number[];
}

interface Star {
  first: Int32Array;
  arcs: Int32Array;
}

/** An arc by name. */
interface Move {
  kind: number;
  ref: number;
  time: number;
}

interface Arc extends Move {
  tail: number;
  head: number;
  cost: number;
  capacity: number;
}

interface Sten {
  town: Town;
  horizon: number;
  copyNode: number[];
  copyTime: number[];
  copies: number;
  firstCollector: number;
  sink: number;
  penalty: number;
  supply: number[];
  arcs: Arc[];
}

/** An arc of the residual network. */
interface Turn {
  arc: number;
  sign: number;
  tail: number;
  head: number;
  cost: number;
  room: number;
}

interface Bounds {
  low: number[];
  high: number[];
}

interface Optimum {
  flow: number[];
  mu: Float64Array;
  bounds: Bounds;
}

// Plans.

interface Trip {
  origin: number;
  people: number;
  legs: number[][]; // each a lane, and the step of departure
  shelter: number; // -1 if stranded
  end: number; // -1 if the plan never moves them
  obeys?: boolean;
  cause?: string;
}

interface Tolls {
  delay: Map<number, number>; // by `at(lane, step)`
  shelter: number[];
}

interface Prices {
  tolls: Tolls;
  potential(node: number, step: number): number;
  origin: number[];
}

interface Augmentation {
  potential: number[];
  path: Turn[];
  people: number;
  cost: number;
}

interface Plan {
  town: Town;
  trips: Trip[];
  tolls: Tolls | null;
  arrivals: number[];
  stranded: number[];
  saved: number;
  total: number;
  finish: number; // -1 if nobody is saved
  stepwise?: { sten: Sten; steps: Augmentation[] };
}

interface Order {
  origin: number;
  route: number[];
  people: number;
  leave: number;
  timetable: number[][]; // each group's size, and then its first step at each node
}

interface Group {
  origin: number;
  people: number;
  route: number[];
  times: number[] | null;
  stays: boolean;
  obeys: boolean;
  pace: number;
  legs: number[][];
  walked: number;
  foundFull: number[];
}

/** A constraint, and the value of its own variable in the other program. */
interface Row {
  kind: string;
  ref: number;
  step: number;
  limit: number;
  value: number;
  terms: { sign: number; of: Row }[];
}

// What evacsim/export/web writes into the page.

interface Shipped {
  changes: Changes;
  model: string;
  objective: string;
  trips: number[][];
  causes: Record<number, string>;
  tolls: { shelters: number[]; delays: number[][] } | null;
}

/** Points are listed flat, as x, y, x, y, with y running down. */
interface Ground {
  nodes: number[][];
  lines: number[][];
  box: number[];
  typical: number;
  layers: { role: string; rings: number[][]; line?: boolean }[];
  water: { box: number[]; width: number; minutes: number[]; known: number[]; within: number[][] } | null;
  backdrop: { picture: string; corners: number[][] } | null;
  safe: number[];
  waysOut: number[];
  named: number[]; // the nodes whose names say more than where they are
  stayHere: number[][];
  metres: number | null;
  speed: number | null;
}

interface Cue {
  state: Partial<State>;
  caption: Said;
  task: boolean;
  ask: boolean;
  concealed: boolean;
  play: boolean;
  withheld: string[];
  search: { legs: number[][]; end: number[] | null; blocked: number[][]; said: Said }[] | null;
}

interface Data {
  level: Partial<Level>;
  defaults: { level: Level; node: Place; link: Link; original: string[] };
  title: Said;
  description: Said;
  credit: Said;
  names: Said[];
  streets: Said[];
  models: Record<string, { title: Said; short: Said }>;
  ground: Ground;
  solves: boolean;
  plans: Shipped[];
  stops: Record<string, number[]>; // the sizes that Python solved, by the key of a change
  opening: Partial<State>;
  teaches: boolean;
  cues: Cue[];
  course: { indexes: Record<string, string>; pages: string[]; place: number } | null;
  japanese: Record<string, string>;
}

// The screen.

/** Everything that the address holds. */
interface State {
  step: number; // of the lesson, from 1; 0 outside it
  lang: string;
  theme: string;
  view: string;
  overlay: string;
  colour: string;
  model: string;
  rival: string;
  aim: string;
  minute: number; // Infinity for the end
  select: string; // n3 is a node, l3 a link, and t3.5, w3.5 and x3.5 are arcs at step 5
  follow: number; // which evacuee of the selection, from 1
  frame: number; // of a search
  undoing: number;
  turn: number; // whether the reader finds each path
  guess: string[]; // the places chosen for that
  edits: Changes;
  game: string;
  orders: Order[];
  tracing: number[]; // an origin, and then the lanes of its route so far
  tolls: { shelters: number[][]; arcs: number[][] };
  reveal: number;
  table: string;
  all: number; // whether to show the controls that the lesson has not reached
  ended: number;
}

/** An arc that is picked out. A route has no time, so only the map shows it. */
interface Mark extends Move {
  style: "more" | "fewer" | "route" | "chosen" | "blocked" | "cut";
}

/** An element to be, for `patch`. */
interface Tag {
  name: string;
  props: Record<string, any>;
  children: Child[];
}
type Child = Tag | string | number | false | null | undefined;

/** What is on screen, but for the time. */
interface Scene {
  data: Data;
  plans: import("./model/plans.js").Plans;
  state: State;
  cue: Cue | undefined;
  town: Town; // as it is drawn
  plan: Plan;
  best: Plan | null; // beside a rival, or behind a game
  concealed: boolean;
  still: boolean; // whether everyone is drawn at home
  steps: number;
  marks: Mark[];
  tolls: Tolls | null; // to be written on the pictures
  potential: ((node: number, step: number) => number) | null;
  /** A search's steps take the place of the clock. */
  searches?: number;
  /** What a game or a search adds. */
  mode?: Mode;
}

interface Mode {
  prompt: string;
  figures?: Figure[];
  won?: boolean;
  clock?: string;
  panel?(app: App): Child[];
  /** What a tap does, in place of selecting. */
  choose?(select: string): Partial<State> | string;
  keys?: Record<string, Action>;
}

interface Figure {
  label: string;
  value: string;
  note?: string;
  role?: string;
}

/** What a button or a key does: a change of state, the reason why it cannot, or something else. */
interface Action {
  label: string;
  does: Partial<State> | string | ((app: App) => void);
  on?: boolean; // for a switch
}

type App = import("./page/app.js").App;
type Pen = import("./draw/pen.js").Pen;

interface Camera {
  zoom: number;
  x: number;
  y: number;
}
