import { errorText } from '../../base/diagnostics';
import { findFile } from '../../base/find-file';
import { ADDRESS_MASK } from '../../chip/memory-map';
import { RejectedInput } from '../../emulator/core/io';
import type { PictureStore } from '../../host/files/picture-store';
import { locationOf, placeOf } from '../../toolchain/debug-info/place';
import { ExpressionError } from '../debug/expressions/parse';
import { DirectiveError } from './arguments';
import { compileAssertion, compileAt } from './assertions';
import { problemOf, type Problem, type TestDirective } from './directives';
import type { Action, Hooks } from './hooks';
import { comparePicture } from './pictures';
import type { TestDriver } from './test-driver';
import { matchUart } from './test-state';

/** What the comments of a test file act on. */
export interface DirectiveContext {
  readonly driver: TestDriver;
  readonly hooks: Hooks;
  readonly pictures: PictureStore;
  readonly update: boolean;
  note(text: string): void;
}

type Of<Word> = TestDirective & { word: Word };

const HOLDS: Record<string, (states: number, bound: number) => boolean> = {
  '<=': (states, bound) => states <= bound,
  '<': (states, bound) => states < bound,
  '>=': (states, bound) => states >= bound,
  '>': (states, bound) => states > bound,
  '==': (states, bound) => states === bound,
};

function assertion(directive: Of<'assert' | 'fail'>, { driver }: DirectiveContext): Action {
  const check = compileAssertion(directive, driver.session);
  return {
    run() {
      const message = check();
      return message === undefined ? undefined : driver.failAt(directive.at, message);
    },
  };
}

function states({ at, operator, bound: text }: Of<'states'>, { driver }: DirectiveContext): Action {
  const bound = compileAt(text, at, driver.session);
  return {
    run() {
      const used = driver.session.machine.states - driver.state.mark;
      if (HOLDS[operator](used, bound.get())) return undefined;
      return driver.failAt(at, `expected ${operator} ${bound.get()} states, but it took an estimated ${used}`);
    },
  };
}

function lcd({ at, path: name }: Of<'lcd'>, context: DirectiveContext): Action {
  const { driver, pictures, update } = context;
  const { files } = pictures;
  const folder = files.path.dirname((at.expandedFrom?.at(-1) ?? at).file);
  const path = findFile(name, [folder], files) ?? files.path.resolve(folder, name.replaceAll('\\', '/'));
  return {
    run() {
      const { lcd } = driver.session.machine.peripherals;
      const picture = lcd.running ? lcd.picture({ live: true }) : undefined;
      if (!picture) return driver.failAt(at, `there is no picture to compare with ${name}. ${lcd.darkReason()}`);
      const outcome = comparePicture(picture, path, pictures, update);
      if (outcome === 'updated') context.note(`wrote ${name}`);
      return typeof outcome === 'string' ? undefined : driver.failAt(at, outcome.message, outcome.pictures);
    },
  };
}

function input({ input, afterSeconds }: Of<'input'>, { driver }: DirectiveContext): Action {
  driver.session.machine.chip.inputs.prepare(input);
  if (afterSeconds === 0) return { changesMachine: true, run: () => driver.apply(input) };
  return {
    run() {
      const delayed = [...driver.state.delayed, { time: driver.timeIn(afterSeconds), input }];
      return driver.change({ delayed: delayed.sort((a, b) => a.time - b.time) });
    },
  };
}

function until({ at, place, seconds = 0 }: Of<'until'>, { driver, hooks }: DirectiveContext): Action {
  const { session } = driver;
  const next = session.firmware.lines.at(placeOf(at));
  if (next?.kind !== 'code') throw new DirectiveError('expected a call or a jump after it');
  const resumeAt = next.address + next.length;
  const wanted = place === undefined ? undefined : compileAt(place, at, session);
  const address = wanted && wanted.get() & ADDRESS_MASK;
  const mine = () => (driver.state.pendingUntil?.at === at ? driver.state.pendingUntil : undefined);
  const arrival = {
    get changesMachine() {
      return mine() !== undefined;
    },
    run: () => mine() && driver.endUntil(mine()!),
  };
  if (wanted?.symbol && wanted.symbol.kind !== 'constant') hooks.atCode(locationOf(wanted.symbol), arrival);
  else if (address !== undefined) hooks.atAddress(address, arrival);
  hooks.atAddress(resumeAt, {
    run() {
      if (mine()?.stackPointer !== session.target.stackPointer) return undefined;
      driver.change({ pendingUntil: undefined });
      return address === undefined ? undefined : driver.failAt(at, `the call returned before it reached ${place}`);
    },
  });
  const goal = () => (address === undefined ? { time: driver.timeIn(seconds) } : { address });
  return { run: () => driver.startUntil({ at, resumeAt, goal: goal() }) };
}

function actionFor(directive: TestDirective, context: DirectiveContext): Action {
  const { driver } = context;
  switch (directive.word) {
    case 'assert':
    case 'fail':
      return assertion(directive, context);
    case 'states':
      return states(directive, context);
    case 'lcd':
      return lcd(directive, context);
    case 'input':
      return input(directive, context);
    case 'until':
      return until(directive, context);
    case 'uart':
      return { run: () => driver.change(matchUart(driver.state.unmatched, [...driver.state.awaited, directive])) };
    case 'mark':
      return { run: () => driver.change({ mark: driver.session.machine.states }) };
    case 'timeout':
      return { run: () => driver.change({ limit: driver.limitIn(directive.seconds) }) };
  }
}

/** Does something for each directive. One that names what does not exist becomes a problem. */
export function problemsIn<T extends TestDirective>(
  directives: readonly T[],
  prepare: (directive: T) => void,
): Problem[] {
  return directives.flatMap((directive) => {
    try {
      prepare(directive);
      return [];
    } catch (error) {
      if (![DirectiveError, ExpressionError, RejectedInput].some((kind) => error instanceof kind)) throw error;
      return [problemOf(directive.at, errorText(error))];
    }
  });
}

/** Makes the directives act when execution reaches them, which `reach` is told. */
export function installDirectives(
  directives: readonly TestDirective[],
  context: DirectiveContext,
  reach: (directive: TestDirective) => void,
): Problem[] {
  return problemsIn(directives, (directive) => {
    const action = actionFor(directive, context);
    const run = () => {
      reach(directive);
      return action.run();
    };
    context.hooks.atComment(directive.at, { changesMachine: action.changesMachine, run });
  });
}
