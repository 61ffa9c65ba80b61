"""Reading a PlantUML class diagram."""
