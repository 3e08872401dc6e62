from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("rooms", "0003_owners")]

    # Only the field's name in Python changes. The column stays as it is.
    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameField("room", "debrief_stage", "debrief_step"),
                migrations.AlterField(
                    "room",
                    "debrief_step",
                    models.IntegerField(db_column="debrief_stage", default=0),
                ),
            ]
        )
    ]
