"""Task tables: from cells to a layout that states what each part is, and from that to a draft."""
