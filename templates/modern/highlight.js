// From src/hosts/browser/parts/highlight/main.ts of autols.
"use strict";(()=>{function t(e,o){(window.autolsParts??(window.autolsParts={}))[e]=o}t("highlight",{});})();
