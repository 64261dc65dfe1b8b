// From src/hosts/browser/parts/zip/main.ts of autols.
"use strict";(()=>{function t(e,o){(window.autolsParts??(window.autolsParts={}))[e]=o}t("zip",{});})();
