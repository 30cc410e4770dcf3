// What Cooja gives a script. Only the type checker reads this file.

// Java objects.
declare const sim: any;
declare const log: any;

// The last line: its mote and its text.
declare const id: number;
declare const msg: string;

declare function YIELD(): void;
declare function GENERATE_MSG(milliseconds: number, line: string): void;
declare function write(mote: unknown, line: string): void;
declare const TestFailed: new () => Error;
declare const TestOK: new () => Error;
