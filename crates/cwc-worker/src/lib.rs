//! The Web Workers of the CWC workbench and the messages they exchange with the page.
