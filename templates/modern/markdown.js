// From src/hosts/browser/parts/markdown/main.ts of autols.
"use strict";(()=>{function t(o,r){(window.autolsParts??(window.autolsParts={}))[o]=r}t("markdown",{});})();
