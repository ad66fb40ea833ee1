/** The text of an XML file. XML cannot hold control characters, and one of them makes a viewer refuse the file. */
export const xmlFile = (element: string): string =>
  `<?xml version="1.0" encoding="UTF-8"?>\n${element.replace(/[^\t\n\r\x20-\uFFFD]/g, '\uFFFD')}\n`;
