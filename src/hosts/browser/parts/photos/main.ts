// The entry point of the part that shows pictures in the viewer.
import { create } from '../../dom';
import { presenterPart } from '../../extras/presenter';
import { offerPart } from '../offer';

offerPart(
  'photos',
  presenterPart((viewer) => ({
    show(row, signal) {
      const onerror = (): void => {
        if (!signal.aborted) viewer.fail();
      };
      // An SVG often has neither a size nor a background, so the class `drawing` gives it both.
      const className = /\.svg$/i.test(row.name) ? 'drawing' : '';
      viewer.display([create('img', { src: row.link.href, alt: row.name, onerror, className })]);
    },
  })),
);
