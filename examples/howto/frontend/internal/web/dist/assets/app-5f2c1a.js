const response = await fetch("/api/notes");
for (const note of await response.json()) {
  document.getElementById("notes").appendChild(document.createElement("li")).textContent = note.text;
}
