// Declares the globals that every engine has but njs-types leaves out.
declare function setTimeout(callback: () => void, milliseconds: number): unknown;
