// Every engine has timers, but njs-types does not declare them.
declare function setTimeout(callback: () => void, milliseconds: number): unknown;
