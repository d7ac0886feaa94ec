"""The two exact searches, which lift the lower bound in rounds."""
