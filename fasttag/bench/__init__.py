"""Times fasttag's own decoders and taggers against each other."""
