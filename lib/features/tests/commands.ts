// Running tests.

import type { Feature } from '../../app/feature';

const tests = (): typeof import('./tests') => require('./tests');

export const testsFeature: Feature = {
  menu: 'Test and Reload',
  commands: [
    {
      name: 'run-test-for-var',
      title: 'Run Test for Var',
      summary: 'Loads the file, and runs the test at the cursor or that of the function there.',
      run: (app) => tests().runTestAtCursor(app),
    },
    {
      name: 'run-tests-in-ns',
      title: 'Run Tests in Namespace',
      summary: 'Loads the file and its test file, and runs their tests.',
      run: (app) => tests().runTestsInNamespace(app),
    },
    {
      name: 'run-all-tests',
      title: 'Run All Tests',
      summary: 'Runs every test of the project.',
      run: (app) => tests().runAllTests(app),
    },
    {
      name: 'rerun-failed-tests',
      title: 'Rerun Failed Tests',
      summary: 'Runs the tests that failed in the last run.',
      run: (app) => tests().rerunFailedTests(app),
    },
    {
      name: 'toggle-test-file',
      title: 'Toggle Test File',
      summary: 'Goes from a source file to its test file, or back.',
      run: (app) => tests().toggleTestFile(app),
    },
  ],
};
