// The entry point of the part that shows pictures in the viewer.
import { presenterPart } from '../../extras/presenter';
import { offerPart } from '../offer';
import { createPhotoPresenter } from './photo-presenter';

offerPart('photos', presenterPart(createPhotoPresenter));
