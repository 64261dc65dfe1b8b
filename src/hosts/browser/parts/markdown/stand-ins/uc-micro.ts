// Replaces markdown-it's dependency "uc.micro" in the browser, which knows the categories of Unicode already.

export const P = /\p{P}/u;
export const S = /\p{S}/u;
