import type { CodeRange, DebugFunction, DebugScope, DebugUnit, DebugVariable, Location } from '../object/debug-model';

/** Each gives undefined for what the linker dropped. */
export interface LinkedAddresses {
  /** Where a line of the assembly text begins. */
  ofLine(line: number): number | undefined;
  ofSymbol(name: string): number | undefined;
  /** Where the image has that line, if its code is banked or copied. */
  storedAt?(line: number): number | undefined;
}

/** Turns the compiler's lines of assembly and names of symbols into addresses. */
export function linkUnit(unit: DebugUnit<string>, addresses: LinkedAddresses): DebugUnit {
  function linkRange<Range extends CodeRange>(range: Range): Range[] {
    const start = addresses.ofLine(range.start);
    const end = addresses.ofLine(range.end);
    return start === undefined || end === undefined || end <= start ? [] : [{ ...range, start, end }];
  }

  function linkLocation(location: Location<string>): Location | undefined {
    if (location.kind !== 'static') return location;
    // An `__io` variable has a number in place of a symbol.
    const address = /^\d+$/.test(location.address) ? Number(location.address) : addresses.ofSymbol(location.address);
    return address === undefined ? undefined : { kind: 'static', address };
  }

  function linkVariable({ location, ranges, ...variable }: DebugVariable<string>): DebugVariable {
    const linked = location && linkLocation(location);
    if (linked) return { ...variable, location: linked };
    if (!ranges) return variable;
    return {
      ...variable,
      ranges: ranges.flatMap(linkRange).flatMap((range) => {
        const location = linkLocation(range.location);
        return location ? [{ ...range, location }] : [];
      }),
    };
  }

  function linkScope(scope: DebugScope<string>): DebugScope {
    return {
      ...scope,
      ranges: scope.ranges.flatMap(linkRange),
      variables: scope.variables.map(linkVariable),
      scopes: scope.scopes.map(linkScope),
    };
  }

  function linkFunction(compiled: DebugFunction<string>): DebugFunction[] {
    const storedAt = addresses.storedAt?.(compiled.start);
    return linkRange(compiled).map((placed) => ({
      ...placed,
      ...(storedAt === undefined ? {} : { storedAt }),
      bodyStart: addresses.ofLine(compiled.bodyStart) ?? placed.start,
      frame: compiled.frame.map((row) => ({ ...row, start: addresses.ofLine(row.start) ?? placed.end })),
      variables: compiled.variables.map(linkVariable),
      scopes: compiled.scopes.map(linkScope),
    }));
  }

  return { ...unit, variables: unit.variables.map(linkVariable), functions: unit.functions.flatMap(linkFunction) };
}
