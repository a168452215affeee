---
security_fixes:
  - entity modules, sg_apply - on versions 6 and 7, no index is made or trusted unless the node runs on it. With a wrong
    ``config_index``, earlier releases left an unprotected index ``searchguard`` with password hashes. Delete it.
  - entity modules, sg_apply - a task takes back only its own write, so an old password never returns. The index no
    longer holds a document's old content, and what an earlier release left there is cleared.
  - sg_settings, sg_settings_info, sg_apply, sg_export - a secret in settings is masked however its key is spelt, and so
    is the value of an unknown key.
  - all modules - an ``async`` task that cannot start leaves no key or file in the host's temporary folder.
  - sg_settings, sg_apply - a masked value gets the secret of its own member of a list, and never another's. A mask in a
    file no longer replaces the secret.
minor_changes:
  - all modules - add ``ca_password`` and ``client_key_alias``, read older forms of keys and CA files, and warn 30 days
    before a certificate expires.
  - all modules - where Search Guard is not initialised, the error names the cause and what to change.
  - sg_server_info - returns ``certificates``.
  - sg_apply - add ``restore``, and return in ``spared`` what pruning left. The drift playbook publishes it.
  - sg_export - with ``include_hashes``, exports the variables of FLX. On an FLX that runs on its classic ``sg_config``,
    exports that.
  - sg_settings, sg_apply, sg_validate - warn of a login method that cannot work, or that lets anybody in.
  - sg_settings - warns when the settings miss the login method that they are meant for, or drop one on FLX.
  - sg_internal_user, sg_apply - on FLX, name the users whose login sessions outlive a change.
  - configure - warns of any variable whose name is close to one of its own.
  - sg_config_var - refuses a value that breaks the settings or entities which use it, and warns when it deletes a variable in use.
    An export warns when such a variable would keep it from being restored.
  - sg_settings, sg_auth_token_service - a refusal returns ``problems``, as in the entity modules.
bugfixes:
  - sg_export - empties an earlier export's file of a settings document that is gone. A restore used to bring it back.
  - sg_settings, sg_apply, sg_validate - settings that the server cannot load, now or after a restart, are refused by
    all three. A correct document can be applied over a broken one.
  - sg_apply - a first configuration loads beside a red index, and under an index template for ``*``.
  - sg_apply - a restore keeps a renewed licence, prunes by a folder of ``sgadmin -r``, and can undo the first write of a
    settings document. A missing variable is named before any write.
  - backup - a run that fails leaves no folder, and a restore refuses a blank file.
  - sg_role, sg_apply - on FLX, swapping two entries that restrict one index differently is a change.
  - sg_role, sg_apply - the warning about a tenant entry without actions is true, and ``SGS_READ`` on a tenant gets one.
  - entity modules, sg_apply - with the admin certificate, a write keeps the ``${env.X}`` of other entities.
  - sg_internal_user - ``members=add`` no longer accepts a password that is the user's name.
  - all modules - version 7 on the documents of version 6 is refused, with the way to migrate.
  - entity modules - the error names PATCH when a proxy refuses it.
