"""Pictures of scenes and plans, still and animated."""
