// Finding out why something does not work.

import type { Feature } from '../../app/feature';

const checks = (): typeof import('./doctor') => require('./doctor');

export const doctorFeature: Feature = {
  menu: 'Help',
  commands: [
    {
      name: 'doctor',
      title: 'Doctor',
      summary: 'Says in the console what each connection supports, and why a feature is off.',
      run: (app) => checks().doctor(app),
    },
  ],
};
