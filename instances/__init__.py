"""What a problem and an answer are: data model, checker, readers, generator, bundled sets."""
