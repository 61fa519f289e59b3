// A figure's download link takes its address from the picture, so that the page holds the file once.
for (const words of document.querySelectorAll("figure [data-file]")) {
  const link = document.createElement("a");
  link.download = words.dataset.file;
  link.href = words.closest("figure").querySelector("img").src;
  link.append(...words.childNodes);
  words.replaceWith(link);
}
